//! The page that tells a reader what an archive holds and how to repeat it.

use std::fmt::Write;
use std::path::Path;

use schedlab_base::escape::markdown;
use schedlab_base::units::counted;
use schedlab_results::tables::manifest::Manifest;
use schedlab_runner::study::kept::OWN_INSTANCES;

use crate::contents::{
    CERTIFICATES, CHECKSUMS, CONTENTS, Contents, FUNCTIONS, PACKAGES, REPORT, STUDY_FILE,
};

/// Each is described only if it is there.
const PARTS: [(&str, &str); 8] = [
    (REPORT, "The report. Its figures are in `figures/` too."),
    (
        "runs.parquet",
        "A row for each run. The other Parquet files hold the instances, the points with any orders, and the progress of each run.",
    ),
    (
        STUDY_FILE,
        "The study. Beside it are its job files and the sources of its programs.",
    ),
    (
        OWN_INSTANCES,
        "The jobs that the study's own generators gave.",
    ),
    (CERTIFICATES, "Proofs of optimality, one a line."),
    (
        FUNCTIONS,
        "The sources of Python functions, with the versions of their packages.",
    ),
    (
        PACKAGES,
        "The versions of the packages that its Python programs import.",
    ),
    (CONTENTS, "The facts of this page, for programs."),
];

pub(crate) fn readme(stage: &Path, manifest: &Manifest, contents: &Contents) -> String {
    let processors: Vec<&str> = contents
        .machine
        .processors
        .iter()
        .map(String::as_str)
        .collect();
    let mut page = format!("# {}\n\n", markdown(&manifest.study_name));
    if !manifest.description.is_empty() {
        let _ = writeln!(
            page,
            "{}\n",
            markdown(&manifest.description.replace('\n', " "))
        );
    }
    let _ = writeln!(
        page,
        "This archive holds {} of a study in single-machine scheduling. It was run with schedlab {} (commit {}), \
         with {} on {}. Its tables were last written on {}, and it was archived on {} under {}.\n",
        counted(manifest.finished_runs, "run"),
        markdown(&manifest.program_version),
        markdown(&manifest.build()),
        counted(contents.machine.threads, "thread"),
        markdown(&processors.join(" and ")),
        contents.run_on.as_deref().unwrap_or("an unknown day"),
        contents.archived_on,
        contents.machine.system,
    );
    page += "| File | Holds |\n|---|---|\n";
    for (name, meaning) in PARTS.iter().filter(|(name, _)| stage.join(name).exists()) {
        let _ = writeln!(page, "| `{name}` | {meaning} |");
    }
    let _ = write!(
        page,
        "| `{CHECKSUMS}` | A checksum of each file. |

## How to check and repeat it

Install schedlab. The first command below takes the zip file. It needs none of the study's own solvers, and runs nothing
from the archive. The others work in the unpacked folder. `run` starts the study's programs, so read them first.

```sh
schedlab audit ARCHIVE.zip
schedlab instances . --out ../instances
schedlab run {STUDY_FILE} --out ../again
schedlab compare . ../again
```
"
    );
    if !contents.missing.is_empty() {
        page += "\n## What is missing\n\n";
        for sentence in &contents.missing {
            let _ = writeln!(page, "- {}", sentence.replace('<', "&lt;"));
        }
    }
    page
}
