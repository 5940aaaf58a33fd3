//! The report, its figures and the exported tables, all made from the Parquet tables alone.

mod breakdowns;
mod command;
mod comparison;
mod drawing;
mod export;
mod figure;
mod folder;
pub mod gantt;
mod html;
mod palette;
pub mod paper_table;
mod section;
mod sections;
mod study_file;
mod summary;
mod table;
mod typeset;
mod yardstick;

use std::fs;
use std::path::{Path, PathBuf};

pub use self::comparison::Differences;
pub use self::export::export;
use self::folder::{FIGURES, PAGE, clear_figures};
use self::section::Section;
pub use self::summary::Summary;
use schedlab_analysis::results::Results;
use schedlab_base::error::{Error, Result};
use schedlab_base::files::write_atomically;

/// The findings of the study in `folder`, as plain sentences. It writes nothing.
pub fn findings(folder: &Path) -> Result<Vec<String>> {
    Ok(sentences(&sections::of_page(&Results::load(folder)?)))
}

/// The summary, the findings and the leading figures as a piece of HTML for a notebook. It writes nothing.
pub fn notebook(folder: &Path) -> Result<String> {
    let results = Results::load(folder)?;
    Ok(html::fragment(
        &results.manifest,
        &sections::of_page(&results),
    ))
}

fn sentences(sections: &[Section]) -> Vec<String> {
    let warnings = sections.iter().flat_map(|section| &section.warnings);
    let findings = sections.iter().flat_map(Section::main_findings);
    warnings.chain(findings).cloned().collect()
}

/// Writes `report.html` and the figures beside the tables in `folder`.
pub fn write(folder: &Path) -> Result<Summary> {
    let results = Results::load(folder)?;
    let sections = sections::of_page(&results);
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
