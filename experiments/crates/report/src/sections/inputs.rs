//! What the reader assumed about the study's files.

use crate::section::Section;
use crate::table::Cell;
use crate::typeset::counted;
use schedlab_analysis::grouped;
use schedlab_analysis::results::Results;

/// The table has the others.
const MOST_STATEMENTS: usize = 8;

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::titled("How the files were read");
    let mut statements = Vec::new();
    for (file, assumptions) in &results.assumptions {
        let columns = assumptions
            .read_as
            .iter()
            .map(|columns| format!("the columns were read as {columns}"));
        let notes = assumptions
            .notes
            .iter()
            .map(|note| note.trim_end_matches('.').to_owned());
        statements.extend(columns.chain(notes).map(|statement| (statement, file)));
    }
    let mut groups: Vec<_> = grouped(&statements, |(statement, _)| Some(statement))
        .into_iter()
        .collect();
    groups.sort_by_key(|(_, files)| std::cmp::Reverse(files.len()));
    for (statement, files) in groups.into_iter().take(MOST_STATEMENTS) {
        let others = match files.len() - 1 {
            0 => String::new(),
            others => format!(" and {}", counted(others, "other file")),
        };
        section
            .findings
            .push(format!("In {}{others}: {statement}.", files[0].1));
    }
    let joined = |texts: &std::collections::BTreeSet<String>| {
        Cell::text(Vec::from_iter(texts.iter().cloned()).join("; "))
    };
    let rows = results.assumptions.iter().map(|(file, assumptions)| {
        vec![
            ("file", Cell::text(file)),
            ("read as", joined(&assumptions.read_as)),
            ("notes", joined(&assumptions.notes)),
        ]
    });
    section.add_table(
        "assumptions",
        "What the reader assumed or skipped. The columns read_as and notes of instances.parquet have it for each instance.",
        rows,
    );
    section
}
