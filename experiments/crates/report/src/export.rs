//! The report's tables as CSV, Markdown and LaTeX, and its figures as CSV, pgfplots and SVG.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::figure::SIGNATURE;
use super::folder::{FIGURES, clear_figures};
use super::section::{Block, Section};
use super::sections;
use super::table::Table;
use super::table::latex::Tabular;
use super::typeset::{COLUMN_WIDTH, PRINTED_FONT, latex, printed_width, wrapped};
use schedlab_analysis::results::Results;
use schedlab_base::error::{Error, Result};
use schedlab_base::escape;
use schedlab_base::files::remove;

/// A whole document. Its extension keeps it apart from the `.tex` files, which are all made for `\input`.
const PROOF_SHEET: &str = "all.ltx";

/// Stands between a long table's name and the number of a further page.
const PAGE: &str = "-page-";

const PREAMBLE: &str = r"% Every exported table and figure on trial. Run pdflatex on this file, in its own folder.
\documentclass[twocolumn]{article}
\usepackage{booktabs, pgfplots}
\pgfplotsset{compat=1.16}
\raggedbottom
\newcommand{\showfile}[2]{\noindent\parbox{\columnwidth}{\raggedright #2\par\smallskip\input{#1}}\par\bigskip}
\begin{document}
";

/// Writes the files for the study in `folder`, and returns their paths.
pub fn export(folder: &Path, out: &Path) -> Result<Vec<PathBuf>> {
    let results = Results::load(folder)?;
    fs::create_dir_all(out)
        .map_err(|cause| Error::input(format!("cannot create {}: {cause}", out.display())))?;
    let sections = sections::all(&results);
    // Left from an earlier state of the study, they would pass for current.
    for name in sections.iter().flat_map(|section| &section.absent_tables) {
        for extension in ["csv", "md", "tex"] {
            remove(&out.join(name).with_extension(extension))?;
        }
    }
    clear_further_pages(out)?;
    clear_figures(&out.join(FIGURES))?;
    let mut written = Vec::new();
    let mut write = |name: String, content: &[u8]| {
        let path = out.join(name);
        fs::write(&path, content).map_err(Error::on_file("write", &path))?;
        written.push(path);
        Ok::<_, Error>(())
    };
    let csv = |table: &Table| csv(table).map_err(Error::on_file("write to", out));
    let mut sheet = PREAMBLE.to_owned();
    for figure in sections.iter().flat_map(Section::figures) {
        let stem = format!("{FIGURES}/{}", figure.name);
        write(format!("{stem}.tex"), figure.to_pgfplots().as_bytes())?;
        write(format!("{stem}.csv"), &csv(&figure.to_table())?)?;
        write(format!("{stem}.svg"), figure.to_svg().as_bytes())?;
        sheet += &shown_file(&format!("{stem}.tex"), &figure.title);
    }
    for block in sections.iter().flat_map(|section| &section.blocks) {
        let Block::Table(table) = block else { continue };
        let name = table.name;
        let caption = format!("{}: {}", results.manifest.study_name, table.caption);
        let tabular = table.to_tabular();
        write(format!("{name}.csv"), &csv(table)?)?;
        write(
            format!("{name}.md"),
            markdown(&tabular, &caption).as_bytes(),
        )?;
        for (page, number) in tabular.pages().iter().zip(1..) {
            let file = match number {
                1 => format!("{name}.tex"),
                _ => format!("{name}{PAGE}{number}.tex"),
            };
            sheet += &shown_file(&file, &results.manifest.study_name);
            let code = format!("% {}\n{page}% {SIGNATURE}\n", latex(&caption));
            write(file, code.as_bytes())?;
        }
    }
    write(
        PROOF_SHEET.to_owned(),
        (sheet + "\\end{document}\n").as_bytes(),
    )?;
    Ok(written)
}

/// A table may have become shorter since the last export. The user's own files stay.
fn clear_further_pages(out: &Path) -> Result<()> {
    let entries = fs::read_dir(out).map_err(Error::on_file("read", out))?;
    for entry in entries.flatten() {
        let is_ours = |text: String| text.trim_end().ends_with(SIGNATURE);
        if entry.file_name().to_string_lossy().contains(PAGE)
            && fs::read_to_string(entry.path()).is_ok_and(is_ours)
        {
            remove(&entry.path())?;
        }
    }
    Ok(())
}

/// An entry of the proof sheet.
fn shown_file(file: &str, title: &str) -> String {
    let lines = wrapped(&format!("{file}\n{title}"), COLUMN_WIDTH, printed_width);
    let lines: Vec<String> = lines.iter().map(|line| latex(line)).collect();
    format!(
        "\\showfile{{{file}}}{{{PRINTED_FONT} {}}}\n",
        lines.join("\\par\n")
    )
}

fn csv(table: &Table) -> csv::Result<Vec<u8>> {
    let field = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => escape::spreadsheet(text),
        number => number.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (place, record) in table.records().enumerate() {
        if place == 0 {
            writer.write_record(record.keys())?;
        }
        writer.write_record(record.values().map(field))?;
    }
    writer
        .into_inner()
        .map_err(|cause| cause.into_error().into())
}

fn markdown(tabular: &Tabular, caption: &str) -> String {
    let line = |texts: Vec<&String>| {
        let escaped = |text: &String| escape::markdown(&text.replace('\n', " "));
        let cells: Vec<String> = texts.into_iter().map(escaped).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let columns = || tabular.labels.iter().chain(&tabular.values);
    let mut text = format!("Study {}\n\n", escape::markdown(caption));
    text += &line(columns().map(|column| &column.title).collect());
    text.extend(columns().map(|column| if column.is_numeric { "|--:" } else { "|---" }));
    text += "|\n";
    for row in 0..tabular.row_count() {
        text += &line(columns().map(|column| &column.cells[row].text).collect());
    }
    text
}
