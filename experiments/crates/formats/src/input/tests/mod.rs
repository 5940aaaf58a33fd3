//! The readers on files as people save them, on bad files and on random damage.

mod binary;
mod layouts;
mod memory;
mod round_trip;
mod typed;
mod writers;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;
use crate::output::instance_csv;
use schedlab_base::key::Key;
use schedlab_base::units::Amount;

const JOBS: [(i64, i64, i64); 3] = [(6, 1, 0), (0, 3, 2), (1, 5, 3)];

const SPELLINGS: &[&str] = &[
    "id,r,p,d\n1,6,1,0\n2,0,3,2\n3,1,5,3\n",
    "\u{feff}ID;R;P;D\r\n1;6;1;0\r\n2;0;3;2\r\n;;;\r\n3;1;5;3",
    "Due date\tProcessing Time\tr_j\r0\t1\t6\r2\t3\t0\r3\t5\t1\r",
    "sep=,\nPlant 7, week 12\n\n# made by hand\n\"Release (min)\", \"duration (min)\", \"due (min)\"\n6, 1, 0\n# halfway\n0, 3, 2\n1,5,3,,\n",
    "#,ready,p,tail\n1,6,1,0\n2,0,3,-2\n3,1,5,−3\n",
    "# r p d\n6.0e0 1.000 0\n0 3 2\n1 5 3\n",
    "| r | p | d |\n|---|---|---|\n| 6 | 1 | 0 |\n| 0 | 3 | 2 |\n| 1 | 5 | 3 |\n",
    "r;p;d\n6,0;1,000;0\n0;3;2\n1;5;3\n",
    "3\n6 1 0\n0 3 -2\n1 5 -3",
    "  3   3\n\t6\t1\t0\n\t0\t3\t-2 # urgent\n\t1\t5\t-3\n\n8\n3 1 2\n",
    "data.1:\n3\n6 1 0\n0 3 -2\n1 5 -3\n\ncarl:\n8\n2 0 1\n",
    "3\nr p d\n6 1 0\n0 3 2\n1 5 3\n",
    "6,1,0\n0,3,-2\n1,5,-3\n",
    "job,r,p,d\n,min,[min],(min)\na,6,1,0\nb,0,3,2\nc,1,5,3\nTotal,7,9,5\n",
    "Job  Release time  Duration (min)  Due date\n\"a b\" 6 1 0\nb 0 3 2\nc 1 5 3 # last\n",
    "# r, p, d\ndata.1:\n3 3\n6 1 0\n0 3 2\n1 5 3\nCmax: 8\norder: 3 1 2\n",
    "# release processing due\n6,1,0 # first\n0,3,2\n1,5,3\n",
    "n = 3\nid r p d\n1 6 1 0\n2 0 3 2\n3 1 5 3\n",
    ",6,1,0\n,0,3,-2\n,1,5,-3\n",
    r#"{"columns":["r","p","d"],"start":null,"data":[[6,1,0],[0,3,2],[1,5,3]]}"#,
    r#"{"jobs":{"a":{"r":6,"p":1,"d":0},"b":{"r":0,"p":3,"d":2},"c":{"r":1,"p":5,"d":3}}}"#,
    "// copied\n[[6,1,0],[0,3,-2],[1,5,-3]]",
    r#"[{"r":6,"p":1,"d":0},{"d":2,"p":3,"r":0},{"r":"1","p":5.0,"d":3}]"#,
    r#"{"name":"x","jobs":[[6,1,0],[0,3,-2],[1,5,-3]]}"#,
    r#"{"release":[6,0,1],"duration":[1,3,5],"due":[0,2,3]}"#,
    "{\"r\":6,\"p\":1,\"d\":0}\n{\"r\":0,\"p\":3,\"d\":2}\n{\"r\":1,\"p\":5,\"d\":3}\n",
];

fn read_with(
    bytes: impl AsRef<[u8]>,
    settings: &[(&str, &str)],
) -> Result<(Vec<Loaded>, Vec<String>), Fault> {
    let mut options = ReadOptions::default();
    settings
        .iter()
        .for_each(|(key, value)| options.set(key, value).unwrap());
    let bytes = containers::bytes::from_stream(bytes.as_ref(), 0)?;
    let instances = file::parse(bytes, "file", &options)?;
    let warnings = warnings(&instances);
    Ok((instances, warnings))
}

#[track_caller]
fn only(bytes: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> Loaded {
    let [loaded] = read_with(bytes, settings).unwrap().0.try_into().unwrap();
    loaded
}

fn triples(loaded: &Loaded) -> Vec<(i64, i64, i64)> {
    loaded
        .instance
        .jobs()
        .iter()
        .map(|job| (job.release, job.processing, job.due))
        .collect()
}

/// The message of a file that must be refused.
#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> String {
    read_with(bytes, settings).unwrap_err().to_string()
}

fn ids(loaded: &Loaded) -> Vec<String> {
    let jobs = 0..loaded.instance.jobs().len();
    jobs.map(|job| loaded.ids.get(job).into_owned()).collect()
}

fn draw(seed: u64, purpose: u64, bound: usize) -> usize {
    Key::of(&[&seed.to_le_bytes(), &purpose.to_le_bytes()]).leading_bits(63) as usize % bound
}

fn workbook(first_due: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .write(0, 0, "Notes come first")
        .unwrap();
    let sheet = workbook.add_worksheet().set_name("Jobs").unwrap();
    sheet
        .write(0, 1, "A title")
        .unwrap()
        .write_row(2, 1, ["Release", "p", "Due"])
        .unwrap();
    sheet
        .write_row(3, 1, [0.1 + 0.2, 1.0])
        .unwrap()
        .write_row(5, 1, ["0", "3", "2"])
        .unwrap();
    first_due(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn every_spelling_gives_the_same_jobs_in_every_unicode_form() {
    for text in SPELLINGS {
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "\u{feff}"
            .encode_utf16()
            .chain(text.encode_utf16())
            .flat_map(u16::to_be_bytes)
            .collect();
        for bytes in [text.as_bytes(), &little, &big] {
            let (instances, _) =
                read_with(bytes, &[]).unwrap_or_else(|fault| panic!("{text}: {fault:?}"));
            assert_eq!(
                instances.iter().map(triples).collect::<Vec<_>>(),
                [JOBS],
                "{text}"
            );
        }
    }
}

#[test]
fn bad_input_names_its_line_and_cause() {
    let cases = [
        ("", 1, "empty"),
        ("r,p,d\n", 1, "no jobs"),
        ("r,p,d\n\n\n0,,1\n", 4, "p is empty"),
        ("r,p,d\n0,1,1\n0,-1,1\n", 3, "negative"),
        ("r,p,d\n0,NaN,1\n", 2, "not a number"),
        (
            "id,r,p,d\n1,0,1,1\nb,0,1,1\n1,0,1,1\n",
            4,
            "duplicate id `1`",
        ),
        ("r,p,d\n0,1,99999999999999999999\n", 2, "too large"),
        ("r,p,d\n0,1,1e17\n0,0.5,1\n", 2, "too large"),
        ("r,p,d\n0,1,2026-01-02\n", 2, "plain numbers"),
        ("r,p,d\n08:30,1,1\n", 2, "plain numbers"),
        ("r,p,d\n0,1,5,3\n", 2, "decimal comma"),
        ("r,p,d,note\n0,1,5,\"oops\n0,1,5,x\n", 2, "never closed"),
        ("r,p,d\n0,1,5\n#N/A,1,5\n", 3, "not a number"),
        ("r,pp,d\n0,1,5\n", 1, "processing time"),
        ("r,p,deu\n0,1,5\n", 1, "due date"),
        ("r,p,d,q\n0,1,5,5\n", 1, "--columns"),
        ("r (h),p (min),d (h)\n0,1,5\n", 1, "different units"),
        ("id,Duration (h),Due (d)\na,3,5\n", 1, "different units"),
        ("r,p,d\n0,1,5\n#REF!,#REF!,#REF!\n", 3, "not a number"),
        ("r,p,d\n0,1,5\n####,1,5\n", 3, "not a number"),
        ("id,r,p,d\n#1,0,3,5\n#2,1,,7\n", 3, "empty"),
        (
            "id,r,p,d\n\"a,0,3,5\nb,1,2,7\n5\" pipe,1,1,1\n",
            2,
            "never closed",
        ),
        ("id r p d machine\n1 3 5 1\n", 2, "has 4 cells"),
        ("3\nid r p d\n1 0 3 5\n2 4 4 4\n", 1, "count says 3"),
        ("Jobs: 3\n0 3 5\n", 1, "count says 3"),
        ("0 3 5\nNaN NaN NaN\n", 2, "not a number"),
        ("0,3,5\n4,,\n", 2, "found 1"),
        ("[[0,3,5],\n[null,null,null]]", 2, "empty"),
        ("p,d\n0.30000000000000004,5\n", 2, "--round"),
        ("r,p,d\n1,3,\n1,1,1\n", 2, "d is empty"),
        ("r,p,d\n1,,\n1,1,1\n", 2, "p is empty"),
        ("a,b,c\n0,1,5\n", 1, "--columns"),
        ("r;p;d\n0;1;1,234\n", 2, "--decimal"),
        ("id,p,d\na,1,1\n#b,1,1\n", 3, "--hash"),
        ("r,p,d,k\n0,1,1,0\n", 2, "at least 1"),
        ("3\n0 1 1\n0 1 1\n", 1, "count says 3"),
        ("1\n0 1 1\n0 1 1\n", 1, "count says 1"),
        ("a1\n1\n0 1 1\na2\n2\n", 5, "count says 2"),
        ("2\n0 1 1\n0 1\n", 3, "found 2"),
        ("NaN 1 1\n0 1 1\n", 1, "not a number"),
        ("0 1 1\n0 1 1\n7\n0 1 1\n", 3, "found 1"),
        ("99999999999\n0 1 1\n", 1, "limit"),
        ("2 2\n0 1 1 1\n", 1, "count says 2"),
        ("[{\"p\":1,\"d\":1},\n{\"p\":1}]", 2, "d is empty"),
        ("[{\"p\":1,\"d\":1,\"d\":2}]", 1, "twice"),
        ("[{\"p\":1,\n", 2, "JSON"),
        ("r,p,d\n\x01\x02", 2, "binary"),
    ];
    for (text, line, cause) in cases {
        let fault = read_with(text, &[])
            .err()
            .unwrap_or_else(|| panic!("{text} was read"));
        assert!(
            fault.line == Some(line) && fault.cause.contains(cause),
            "{text}: {fault:?}"
        );
    }
}

#[test]
fn flags_and_other_cells_settle_what_is_ambiguous() {
    let due = |text: &str, settings: &[(&str, &str)]| {
        let loaded = only(text, settings);
        loaded.units.time(loaded.instance.jobs()[0].due).to_string()
    };
    assert_eq!(due("p;d\n1;1,234\n", &[("decimal", "comma")]), "1.234");
    assert_eq!(due("p;d\n1;1,234\n", &[("decimal", "point")]), "1234");
    assert_eq!(due("p;d\n0,5;1.234\n", &[]), "1234");
    assert_eq!(due("p;d\n0,5;1,230\n", &[]), "1.23");
    assert_eq!(due("p,d\n1,1.234\n", &[]), "1.234");
    assert_eq!(due("p;d\n1;-1 234 567,5\n", &[]), "-1234567.5");
    assert_eq!(
        due(r#"[{"p":"2,5","d":1.125}]"#, &[("decimal", "comma")]),
        "1.125"
    );
    assert_eq!(
        due(
            "p,d\n0.30000000000000004,-1.000500000000000056e+00\n",
            &[("round", "3")]
        ),
        "-1.001"
    );
    assert_eq!(due("p,d\n0.004,1.995\n", &[("round", "2")]), "2");
    assert_eq!(due("0 1 7\n", &[]), "-7");
    assert_eq!(due("0 1 7\n", &[("columns", "r,p,d")]), "7");
    assert_eq!(due("a,b,c,e\nx,9,1,7\n", &[("columns", "id,_,p,d")]), "7");
    assert_eq!(due("id,p,d\n#b,1,1\na,1,2\n", &[("hash", "comment")]), "2");
    assert_eq!(only("id,p,d\n#1,1,1\n#2,1,2\n", &[]).ids.get(1), "#2");
}

#[test]
fn blocks_and_job_shops_give_several_instances() {
    let named = |text| {
        read_with(text, &[])
            .unwrap()
            .0
            .iter()
            .map(|one| (one.name.clone(), triples(one)))
            .collect::<Vec<_>>()
    };
    let blocks = named("a.1:\n1\n0 1 2\nschr:\n3\n1\n\na.2:\n2 3\n0 1 2\n3 4 5\n");
    assert_eq!(
        blocks,
        [
            ("a.1".into(), vec![(0, 1, -2)]),
            ("a.2".into(), vec![(0, 1, -2), (3, 4, -5)])
        ]
    );
    let shop = named("# two by two\n2 2\n0 3 1 4\n1 5 0 0\n");
    assert_eq!(
        shop,
        [
            ("file.m0".into(), vec![(0, 3, -4), (5, 0, 0)]),
            ("file.m1".into(), vec![(3, 4, 0), (0, 5, 0)])
        ]
    );
}

#[test]
fn a_workbook_is_read_as_it_is_shown() {
    let loaded = only(workbook(|sheet| drop(sheet.write(3, 3, 4))), &[]);
    assert_eq!(
        (triples(&loaded), loaded.units.time_decimals),
        (vec![(3, 10, 40), (0, 30, 20)], 1)
    );
    let fault = read_with(workbook(|sheet| drop(sheet.write(3, 3, "1,234"))), &[]).unwrap_err();
    assert!(fault.cause.contains("--decimal"), "{fault:?}");
    let date = ExcelDateTime::from_ymd(2026, 1, 2).unwrap();
    let format = Format::new().set_num_format("yyyy-mm-dd");
    let fault = read_with(
        workbook(|sheet| drop(sheet.write_with_format(3, 3, &date, &format))),
        &[],
    )
    .unwrap_err();
    assert!(
        fault.line == Some(4) && fault.cause.contains("plain numbers"),
        "{fault:?}"
    );
}

#[test]
fn writing_then_reading_is_exact() {
    for (family, seed) in schedlab_generators::all()
        .iter()
        .flat_map(|family| (0..20).map(move |seed| (family, seed)))
    {
        let instance = family
            .recipe([])
            .unwrap()
            .generate(1 + seed as usize, seed)
            .unwrap();
        assert_eq!(
            only(instance_csv::to_string(&instance), &[]).instance,
            instance
        );
    }
    for seed in 0..2000 {
        let magnitude = 10_usize.pow(draw(seed, 0, 17) as u32 + 1);
        let due = Amount {
            scaled: draw(seed, 1, 2 * magnitude) as i64 - magnitude as i64,
            decimals: draw(seed, 2, 17) as u32,
        };
        let loaded = only(format!("p,d\n0,{due}\n"), &[]);
        assert_eq!(
            loaded.units.time(loaded.instance.jobs()[0].due).to_string(),
            due.to_string()
        );
    }
}

#[test]
fn no_reader_panics_on_damaged_files() {
    const NOISE: &[u8] = b"0123456789,;.\t\n\r \"#-+e{}[]:rpd\x00\xff\xc3";
    let mut samples: Vec<Vec<u8>> = SPELLINGS
        .iter()
        .map(|text| text.as_bytes().to_vec())
        .collect();
    samples.extend(
        layouts::SAME_JOBS
            .iter()
            .map(|text| text.as_bytes().to_vec()),
    );
    samples.extend([
        layouts::TAILLARD.as_bytes().to_vec(),
        b"2 2\n0 3 1 4\n1 5 0 0\n".to_vec(),
        workbook(|sheet| drop(sheet.write(3, 3, 4))),
    ]);
    let is_read = |&seed: &u64| {
        let mut bytes = samples[draw(seed, 0, samples.len())].clone();
        for edit in 0..=draw(seed, 1, 4) as u64 {
            let place = draw(seed, 10 + edit, bytes.len());
            let byte = NOISE[draw(seed, 20 + edit, NOISE.len())];
            match draw(seed, 30 + edit, 4) {
                0 => bytes[place] = byte,
                1 => {
                    drop(bytes.splice(place..place, vec![byte; 1 + 20 * draw(seed, 40 + edit, 2)]))
                }
                2 if bytes.len() > 1 => drop(bytes.remove(place)),
                _ => bytes.truncate(place + 1),
            }
        }
        read_with(bytes, &[]).is_ok()
    };
    assert!((250..4750).contains(&(0..5000).filter(is_read).count()));
}
