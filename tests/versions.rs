//! An algorithm's version changes with the code that it uses, and with no other.

#[path = "../build.rs"]
#[expect(dead_code, reason = "the build script's `main` is not called")]
mod build;

use std::path::Path;

use build::{Sources, module_hashes, read_sources};
use schedlab::{SOURCE_VERSION, algorithms};

const WATCHED: [&str; 6] = ["auto", "exact", "exhaustive", "anneal", "edd", "potts"];

fn sources() -> Sources {
    read_sources(Path::new("src")).unwrap()
}

/// The watched algorithms whose hashes differ.
fn stale(before: &Sources, after: &Sources) -> Vec<&'static str> {
    let before = module_hashes(before);
    let after = module_hashes(after);
    WATCHED
        .into_iter()
        .filter(|name| before[name] != after[name])
        .collect()
}

fn appended(mut sources: Sources, path: &str, code: &str) -> Sources {
    sources.get_mut(path).unwrap().push_str(code);
    sources
}

fn stale_after_editing(path: &str) -> Vec<&'static str> {
    stale(
        &sources(),
        &appended(sources(), path, "const EDIT: u8 = 1;\n"),
    )
}

#[test]
fn each_built_in_algorithm_has_the_hash_of_its_module() {
    let sources = sources();
    let hashes = module_hashes(&sources);
    for name in WATCHED {
        let version = algorithms::by_name(name).unwrap().version();
        assert!(
            version.ends_with(&format!("+{:016x}", hashes[name])),
            "{name}"
        );
    }
    for algorithm in algorithms::all() {
        assert_ne!(algorithm.version(), SOURCE_VERSION, "{}", algorithm.name());
    }
}

#[test]
fn an_edit_to_shared_code_counts_for_all_that_use_it() {
    for path in ["checker.rs", "criterion.rs", "sort.rs", "algorithms/mod.rs"] {
        assert_eq!(stale_after_editing(path), WATCHED, "{path}");
    }
    assert_eq!(
        stale_after_editing("algorithms/schrage.rs"),
        ["auto", "exact", "anneal", "potts"]
    );
    assert_eq!(
        stale_after_editing("algorithms/local_search/moves.rs"),
        ["auto", "exact", "anneal"]
    );
}

#[test]
fn an_edit_to_one_algorithm_leaves_the_others_alone() {
    assert_eq!(stale_after_editing("algorithms/edd.rs"), ["edd"]);
    assert_eq!(stale_after_editing("algorithms/anneal.rs"), ["anneal"]);
    assert_eq!(stale_after_editing("algorithms/lazarev/omega.rs"), ["auto"]);
    for path in [
        "algorithms/nsga2.rs",
        "algorithms/carlier.rs",
        "trace/mod.rs",
    ] {
        assert_eq!(stale_after_editing(path), [""; 0], "{path}");
    }
}

#[test]
fn a_new_heuristic_counts_only_once_it_is_used() {
    let mut added = appended(sources(), "algorithms/mod.rs", "mod mine;\n");
    let registry = added.get_mut("algorithms/mod.rs").unwrap();
    *registry = registry.replace("&edd::Edd,", "&edd::Edd,\n    &mine::Mine,");
    assert!(registry.contains("mine::Mine"));
    added.insert(
        "algorithms/mine.rs".to_owned(),
        "use super::exact::Exact;\n".to_owned(),
    );
    assert_eq!(stale(&sources(), &added), [""; 0]);

    for usage in [
        "use super::{\n    schrage,\n    mine as other,\n};\n",
        "fn start() { crate::algorithms::mine::order() }\n",
        "fn start() { super::by_name(\"mine\") }\n",
    ] {
        let used = appended(added.clone(), "algorithms/edd.rs", usage);
        let edited = appended(used.clone(), "algorithms/mine.rs", "fn order() {}\n");
        assert_eq!(stale(&used, &edited), ["edd"], "{usage}");
    }
}
