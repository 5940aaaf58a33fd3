//! Any bytes, under any flags, give instances or an error: never a panic, a hang or a flood of memory.

#![no_main]

use schedlab_formats::input::{self, ReadOptions};

const LAYOUTS: [&str; 6] = [
    "rows",
    "columns",
    "rpq",
    "job-shop",
    "taillard",
    "or-library",
];
const COLUMNS: [&str; 3] = ["r,p,d", "id,r,p,q", "_,p,w,k,id"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The first byte chooses the flags, and the rest are the file.
    let Some((&flags, file)) = bytes.split_first() else {
        return;
    };
    let layout = LAYOUTS.get(usize::from(flags & 15));
    let chosen = [
        ("layout", layout),
        ("jobs", (layout == LAYOUTS.last()).then_some(&"3")),
        ("columns", COLUMNS.get(usize::from(flags >> 4 & 7))),
        ("round", (flags >= 128).then_some(&"2")),
    ];
    let mut options = ReadOptions::default();
    for (key, value) in chosen {
        if let Some(value) = value {
            options.set(key, value).unwrap();
        }
    }
    if let Ok((instances, _)) = input::read_bytes(file.to_vec(), "fuzz", &options) {
        assert!(!instances.is_empty());
    }
});
