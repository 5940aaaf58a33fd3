//! The report's tables as CSV, Markdown and LaTeX, and its figures as CSV, pgfplots and SVG.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::figure::SIGNATURE;
use super::folder::{FIGURES, clear_figures};
use super::paper_table::PaperTable;
use super::section::{Block, Section};
use super::sections;
use super::table::Table;
use super::table::latex::Tabular;
use super::typeset::{COLUMN_WIDTH, PRINTED_FONT, latex, printed_width, wrapped};
use schedlab_analysis::results::Results;
use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape;
use schedlab_base::files::remove;

/// A whole document. Its extension keeps it apart from the `.tex` files, which are all made for `\input`.
const PROOF_SHEET: &str = "all.ltx";

const TABLE_EXTENSIONS: [&str; 3] = ["csv", "md", "tex"];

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
        for extension in TABLE_EXTENSIONS {
            remove(&out.join(name).with_extension(extension))?;
        }
    }
    clear_tables(out)?;
    clear_figures(&out.join(FIGURES))?;
    let mut files = ExportedFiles {
        folder: out,
        written: Vec::new(),
        sheet: PREAMBLE.to_owned(),
    };
    let csv = |table: &Table| csv(table).map_err(Error::on_file("write to", out));
    for table in PaperTable::of_study(folder, &results.manifest) {
        match table {
            Ok(table) => files.table(
                &table.name,
                table.csv()?.as_bytes(),
                &table.markdown(),
                table.latex_pages(),
            )?,
            Err(cause) => note!("warning: one of the study's [[tables]] is left out: {cause}"),
        }
    }
    for figure in sections.iter().flat_map(Section::figures) {
        let stem = format!("{FIGURES}/{}", figure.name);
        files.write_latex(&format!("{stem}.tex"), &figure.title, &figure.to_pgfplots())?;
        files.write(&format!("{stem}.csv"), &csv(&figure.to_table())?)?;
        files.write(&format!("{stem}.svg"), figure.to_svg().as_bytes())?;
    }
    for block in sections.iter().flat_map(|section| &section.blocks) {
        let Block::Table(table) = block else { continue };
        let caption = format!("{}: {}", results.manifest.study_name, table.caption);
        let (tabular, note) = table.to_tabular();
        let markdown = markdown(&tabular, format!("{caption} {note}").trim_end());
        let mut pages = tabular.pages_with_note(&note);
        if pages.len() == 2 {
            pages = on_one_page(table).unwrap_or(pages);
        }
        let pages = pages.into_iter();
        let pages = pages.map(|page| format!("% {}\n{page}", latex(&caption)));
        files.table(table.name, &csv(table)?, &markdown, pages.collect())?;
    }
    let sheet = format!("{}\\end{{document}}\n", files.sheet);
    files.write(PROOF_SHEET, sheet.as_bytes())?;
    Ok(files.written)
}

/// A table that just misses one page does without the intervals of its shares, if that is enough.
fn on_one_page(table: &Table) -> Option<Vec<String>> {
    let (tabular, note) = table.clone().without_intervals_of_shares().to_tabular();
    let note = format!("{note} The shares' intervals are in the CSV file.");
    Some(tabular.pages_with_note(note.trim_start())).filter(|pages| pages.len() == 1)
}

struct ExportedFiles<'a> {
    folder: &'a Path,
    written: Vec<PathBuf>,
    /// The proof sheet so far.
    sheet: String,
}

impl ExportedFiles<'_> {
    fn write(&mut self, name: &str, content: &[u8]) -> Result<()> {
        let path = self.folder.join(name);
        fs::write(&path, content).map_err(Error::on_file("write", &path))?;
        self.written.push(path);
        Ok(())
    }

    fn write_latex(&mut self, name: &str, title: &str, code: &str) -> Result<()> {
        self.sheet += &shown_file(name, title);
        self.write(name, code.as_bytes())
    }

    fn table(&mut self, name: &str, csv: &[u8], markdown: &str, pages: Vec<String>) -> Result<()> {
        self.write(&format!("{name}.csv"), csv)?;
        self.write(&format!("{name}.md"), markdown.as_bytes())?;
        for (page, number) in pages.into_iter().zip(1..) {
            let file = match number {
                1 => format!("{name}.tex"),
                _ => format!("{name}-page-{number}.tex"),
            };
            self.write_latex(&file, "", &(page + &signature(&file)))?;
        }
        Ok(())
    }
}

/// A table's last line. It names the file, so that a copy counts as the user's own.
fn signature(file: &str) -> String {
    format!("% {file}, {SIGNATURE}\n")
}

/// Removes the tables of the last export, which may have had more of them or more pages.
fn clear_tables(out: &Path) -> Result<()> {
    let entries = fs::read_dir(out).map_err(Error::on_file("read", out))?;
    for entry in entries.flatten() {
        let path = entry.path();
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_ours = |text: String| text.ends_with(&signature(&name));
        if name.ends_with(".tex") && fs::read_to_string(&path).is_ok_and(is_ours) {
            for extension in TABLE_EXTENSIONS {
                remove(&path.with_extension(extension))?;
            }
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
