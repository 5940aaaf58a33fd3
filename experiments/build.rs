//! Records the commit and the compiler, which the tables carry.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    let compiler = output(
        &env::var("RUSTC").unwrap_or_else(|_| "rustc".to_owned()),
        &["--version"],
    );
    println!(
        "cargo::rustc-env=SCHEDLAB_COMPILER={}",
        compiler.as_deref().unwrap_or("unknown")
    );
    println!(
        "cargo::rustc-env=SCHEDLAB_COMMIT={}",
        commit().as_deref().unwrap_or("unknown")
    );
    println!("cargo::rerun-if-changed=build.rs");
}

fn commit() -> Option<String> {
    // A packaged crate names its commit, and may be unpacked inside an unrelated repository.
    if let Ok(packaged) = std::fs::read_to_string(".cargo_vcs_info.json") {
        return packaged
            .split_once("\"sha1\"")?
            .1
            .split('"')
            .nth(1)
            .map(str::to_owned);
    }
    output("git", &["ls-files", "--error-unmatch", "build.rs"])?;
    let moves_of_head = output("git", &["rev-parse", "--git-path", "logs/HEAD"])?;
    if Path::new(&moves_of_head).exists() {
        println!("cargo::rerun-if-changed={moves_of_head}");
    }
    let commit = output("git", &["rev-parse", "HEAD"])?;
    Some(if is_dirty() {
        commit + "-dirty"
    } else {
        commit
    })
}

/// Whether anything that goes into the program differs from the commit.
fn is_dirty() -> bool {
    let sources = [
        "src",
        "crates",
        "studies",
        "build.rs",
        "Cargo.toml",
        "../build.rs",
        "../src",
        "../generators/src",
        "../Cargo.toml",
        "../Cargo.lock",
    ];
    for source in sources.iter().filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={source}");
    }
    let status = ["--no-optional-locks", "status", "--porcelain", "--"];
    output("git", &[&status[..], &sources].concat()).is_some_and(|changes| !changes.is_empty())
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program)
        .args(arguments)
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}
