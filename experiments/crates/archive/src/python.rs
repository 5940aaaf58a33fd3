//! What a Python script imports: the user's own modules, and packages with their versions.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};

/// Prints `name==version` for Python and for each package that provides one of the modules in its arguments.
const PRINT_VERSIONS: &str = "
import importlib.metadata as metadata, platform, sys
print('python==' + platform.python_version())
providers = metadata.packages_distributions()
for package in sorted({package for module in sys.argv[1:] for package in providers.get(module, [])}):
    print(package + '==' + metadata.version(package))
";

pub(crate) fn is_interpreter(program: &str) -> bool {
    let name = program.rsplit('/').next().unwrap_or_default();
    let version = name.strip_prefix("python").or(name.strip_prefix("pypy"));
    version.is_some_and(|version| {
        version
            .chars()
            .all(|letter| letter.is_ascii_digit() || letter == '.')
    })
}

/// The first names of the modules in the script's `import` and `from` lines.
pub(crate) fn imported_modules(script: &str) -> BTreeSet<String> {
    let lists = script.lines().filter_map(|line| {
        let line = line.trim_start();
        let after_from = || line.strip_prefix("from ")?.split(' ').next();
        line.strip_prefix("import ").or_else(after_from)
    });
    let first_name = |module: &str| {
        let mut names = module
            .trim_start()
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        names
            .next()
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
    };
    lists
        .flat_map(|list| list.split(','))
        .filter_map(first_name)
        .collect()
}

/// The versions that are installed now, one a line.
pub(crate) fn package_versions(interpreter: &Path, modules: &BTreeSet<String>) -> Option<String> {
    let mut command = Command::new(interpreter);
    command
        .args(["-c", PRINT_VERSIONS])
        .args(modules)
        .current_dir("/")
        .stdin(Stdio::null());
    let output = command
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    String::from_utf8(output.stdout).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn imports_are_found_wherever_they_stand() {
        let script = "import json, numpy as np\nfrom . import x\ndef f():\n    from pymoo.core import a, b\n";
        assert!(
            imported_modules(script)
                .iter()
                .eq(["json", "numpy", "pymoo"])
        );
    }
}
