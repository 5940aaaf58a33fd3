//! The report, its figures and the exported tables, all made from the Parquet tables alone.

mod command;
mod comparison;
mod export;
mod figure;
pub mod gantt;
mod html;
mod palette;
mod sections;
mod table;
mod typeset;

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

pub use self::comparison::Differences;
pub use self::export::export;
use self::sections::Section;
use schedlab_analysis::results::Results;
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::terminal;
use schedlab_base::files::{remove, write_atomically};

const PAGE: &str = "report.html";
const FIGURES: &str = "figures";

/// What a study found. It prints as the summary that `schedlab run` shows.
#[derive(Clone, Debug)]
pub struct Summary {
    name: String,
    description: String,
    findings: Vec<String>,
    tables: Vec<String>,
    contradictions: Vec<String>,
    page: PathBuf,
}

impl Summary {
    /// A sentence for each run whose proof, bound or claim is refuted by another run's checked schedule.
    pub fn contradictions(&self) -> &[String] {
        &self.contradictions
    }

    /// The sentences that the report opens with.
    pub fn findings(&self) -> &[String] {
        &self.findings
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", terminal(&self.name))?;
        for table in &self.tables {
            writeln!(formatter, "{table}\n")?;
        }
        for finding in &self.findings {
            writeln!(formatter, "- {}", terminal(finding))?;
        }
        writeln!(formatter, "\nReport: {}", self.page.display())
    }
}

/// The findings of the study in `folder`, as plain sentences. It writes nothing.
pub fn findings(folder: &Path) -> Result<Vec<String>> {
    Ok(sentences(&sections::all(&Results::load(folder)?)))
}

fn sentences(sections: &[Section]) -> Vec<String> {
    let warnings = sections.iter().flat_map(|section| &section.warnings);
    let findings = sections.iter().flat_map(Section::main_findings);
    warnings.chain(findings).cloned().collect()
}

/// Writes `report.html` and the figures beside the tables in `folder`.
pub fn write(folder: &Path) -> Result<Summary> {
    let results = Results::load(folder)?;
    let sections = sections::all(&results);
    clear_figures(&folder.join(FIGURES))?;
    for figure in sections.iter().flat_map(Section::figures) {
        let path = folder.join(FIGURES).join(format!("{}.svg", figure.name));
        fs::write(&path, figure.to_svg()).map_err(Error::on_file("write", &path))?;
    }
    let page = folder.join(PAGE);
    write_atomically(&page, html::report(&results.manifest, &sections).as_bytes())?;
    let tables = sections
        .iter()
        .filter_map(|section| section.brief_table.as_ref());
    Ok(Summary {
        findings: sentences(&sections),
        tables: tables.map(|table| table.to_terminal()).collect(),
        name: results.manifest.study_name,
        description: results.manifest.description,
        contradictions: results.contradictions,
        page,
    })
}

/// Writes one page with the findings of several studies, each in a folder of its name below `folder`.
pub fn write_overview(folder: &Path, summaries: &[Summary]) -> Result<PathBuf> {
    let page = folder.join(PAGE);
    write_atomically(&page, html::overview(summaries).as_bytes())?;
    Ok(page)
}

/// Makes the folder, and removes the figures of an earlier state of the study. The user's own files stay.
fn clear_figures(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(Error::on_file("create", folder))?;
    let entries = fs::read_dir(folder).map_err(Error::on_file("read", folder))?;
    for path in entries.flatten().map(|entry| entry.path()) {
        let text = fs::read_to_string(&path).unwrap_or_default();
        if text
            .lines()
            .next_back()
            .is_some_and(|line| line.contains(figure::SIGNATURE))
        {
            remove(&path)?;
            if path.extension().is_some_and(|extension| extension == "tex") {
                remove(&path.with_extension("csv"))?;
            }
        }
    }
    Ok(())
}
