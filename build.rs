//! Hashes the code that each algorithm uses, so that a study reuses exactly the results that cannot have changed.
//!
//! A *module* here is a file or folder directly in `src/` or in `src/algorithms/`. One module uses another if
//! it names it in a `use` or before `::`, since Rust has no other way to reach it. A name that only happens to
//! match costs a needless rerun, but never keeps a stale result.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fs, io};

/// The code of each file, by its path below `src/`.
pub(crate) type Sources = BTreeMap<String, String>;

/// The module of `lib.rs` and the registry. It leads to the model, the checker and whatever else all share.
const ROOT: &str = "lib";
const REGISTRY: &str = "algorithms/mod.rs";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let sources = read_sources(Path::new("src"))?;
    let whole = hash(sources.values());
    println!("cargo::rustc-env=SCHEDLAB_SOURCE_HASH={whole:016x}");
    let by_module: Vec<String> = module_hashes(&sources)
        .iter()
        .map(|(module, hash)| format!("{module}={hash:016x}"))
        .collect();
    println!(
        "cargo::rustc-env=SCHEDLAB_MODULE_HASHES={}",
        by_module.join(",")
    );
    Ok(())
}

pub(crate) fn read_sources(folder: &Path) -> io::Result<Sources> {
    let mut sources = Sources::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            for (inner, code) in read_sources(&path)? {
                sources.insert(format!("{name}/{inner}"), code);
            }
        } else if name.ends_with(".rs") && name != "tests.rs" {
            sources.insert(name.into_owned(), fs::read_to_string(&path)?);
        }
    }
    Ok(sources)
}

/// For each module, a hash of its own code and of all that it uses.
pub(crate) fn module_hashes(sources: &Sources) -> BTreeMap<&str, u64> {
    let mut code_by_module: BTreeMap<&str, String> = BTreeMap::new();
    for (path, code) in sources {
        let is_inert = |line: &str| {
            line.is_empty() || line.starts_with("//") || path == REGISTRY && is_entry(line)
        };
        let module_code = code_by_module.entry(module_of(path)).or_default();
        for line in code.lines().map(str::trim).filter(|line| !is_inert(line)) {
            module_code.extend([line, "\n"]);
        }
    }
    let modules: BTreeSet<&str> = code_by_module.keys().copied().collect();
    let uses: BTreeMap<&str, BTreeSet<&str>> = code_by_module
        .iter()
        .map(|(&module, code)| (module, used_modules(module, code, &modules)))
        .collect();
    let hash_of = |module| {
        let mut reached = BTreeSet::new();
        let mut waiting = vec![ROOT, module];
        while let Some(next) = waiting.pop() {
            if reached.insert(next) {
                waiting.extend(&uses[next]);
            }
        }
        hash(reached.iter().map(|used| &code_by_module[used]))
    };
    modules
        .iter()
        .map(|&module| (module, hash_of(module)))
        .collect()
}

fn module_of(path: &str) -> &str {
    if path == REGISTRY {
        return ROOT;
    }
    let path = path.strip_prefix("algorithms/").unwrap_or(path);
    path.split(['/', '.']).next().unwrap_or(path)
}

/// Whether a line of the registry only declares or lists an algorithm, which changes no other.
fn is_entry(line: &str) -> bool {
    let declares = line.ends_with(';') && line.split(' ').any(|word| word == "mod");
    let lists = line.starts_with('&') && line.ends_with(',');
    declares || lists
}

fn used_modules<'a>(module: &str, code: &str, modules: &BTreeSet<&'a str>) -> BTreeSet<&'a str> {
    let is_separator = |character: char| !character.is_alphanumeric() && character != '_';
    let mut names = BTreeSet::new();
    for statement in code.split(';') {
        let words = statement.split(is_separator);
        names.extend(words.skip_while(|&word| word != "use"));
        let before_colons = statement.rsplit("::").skip(1);
        names.extend(before_colons.flat_map(|text| text.rsplit(is_separator).next()));
    }
    // Through the registry, any algorithm can be reached without naming its module.
    let asks_registry = ["by_name", "algorithms::all", "super::all", "REGISTRY"]
        .iter()
        .any(|name| module != ROOT && code.contains(name));
    let is_used = |other: &&str| asks_registry || names.contains(other);
    modules.iter().copied().filter(is_used).collect()
}

/// FNV-1a, which unlike the standard hasher is the same in every compiler release.
fn hash<'a>(texts: impl Iterator<Item = &'a String>) -> u64 {
    let bytes = texts.flat_map(|text| text.bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |state, byte| {
        (state ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}
