//! The report's tables as CSV, Markdown and LaTeX, and its figures as CSV, pgfplots and SVG.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::sections::{self, Block, Section};
use super::table::Table;
use super::typeset::latex;
use super::{FIGURES, clear_figures};
use schedlab_analysis::results::Results;
use schedlab_base::error::{Error, Result};
use schedlab_base::escape;
use schedlab_base::files::remove;

/// A whole document. Its extension keeps it apart from the `.tex` files, which are all made for `\input`.
const PROOF_SHEET: &str = "all.ltx";

const PREAMBLE: &str = r"% Every exported table and figure on trial. Run pdflatex on this file, in its own folder.
\documentclass{article}
\usepackage[a3paper, landscape, margin=15mm]{geometry}
\usepackage{booktabs, longtable, pgfplots}
\pgfplotsset{compat=1.16}
\setlength{\parindent}{0pt}
\raggedright
% Here a table may run over several pages.
\newcommand{\showtable}[2]{\par\bigskip #2\par\nopagebreak{\scriptsize\setlength{\tabcolsep}{4pt}\setlength{\LTleft}{0pt}%
  \let\tabular\longtable\let\endtabular\endlongtable\input{#1}}}
\newcommand{\showfigure}[3]{\parbox[t]{#1}{\raggedright\footnotesize #3\par\smallskip\input{#2}\bigskip}\hspace{5mm}}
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
        let width = if figure.is_wide { "18.5cm" } else { "12cm" };
        sheet += &format!(
            "\\showfigure{{{width}}}{{{stem}.tex}}{{{}}}\n",
            latex(&figure.title)
        );
    }
    for block in sections.iter().flat_map(|section| &section.blocks) {
        let Block::Table(table) = block else { continue };
        let name = table.name;
        let caption = format!("{}: {}", results.manifest.study_name, table.caption);
        let shown = table.without_empty_columns();
        write(format!("{name}.csv"), &csv(table)?)?;
        write(format!("{name}.md"), markdown(&shown, &caption).as_bytes())?;
        write(format!("{name}.tex"), tabular(&shown, &caption).as_bytes())?;
        sheet += &format!("\\showtable{{{name}.tex}}{{{}}}\n", latex(&caption));
    }
    write(
        PROOF_SHEET.to_owned(),
        (sheet + "\\end{document}\n").as_bytes(),
    )?;
    Ok(written)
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

/// The titles and the rows, each cell escaped.
fn lines(table: &Table, escape: fn(&str) -> String, separator: &str) -> Vec<String> {
    let joined = |cells: Vec<String>| {
        let cells: Vec<String> = cells.iter().map(|cell| escape(cell)).collect();
        cells.join(separator)
    };
    table.lines().map(joined).collect()
}

fn alignments(table: &Table, left: &str, right: &str) -> String {
    let columns = table.columns.iter();
    columns
        .map(|column| if column.is_numeric() { right } else { left })
        .collect()
}

fn markdown(table: &Table, caption: &str) -> String {
    let lines = lines(table, escape::markdown, " | ");
    let rows: String = lines[1..]
        .iter()
        .map(|row| format!("| {row} |\n"))
        .collect();
    format!(
        "Study {}\n\n| {} |\n|{}\n{rows}",
        escape::markdown(caption),
        lines[0],
        alignments(table, "---|", "--:|")
    )
}

/// A bare `tabular`, to be put into a float of the user's own; it needs booktabs.
fn tabular(table: &Table, caption: &str) -> String {
    let lines = lines(table, latex, " & ");
    let rows: String = lines[1..]
        .iter()
        .map(|row| format!("{row} \\\\\n"))
        .collect();
    format!(
        "% {}\n\\begin{{tabular}}{{{}}}\n\\toprule\n{} \\\\\n\\midrule\n{rows}\\bottomrule\n\\end{{tabular}}\n",
        latex(caption),
        alignments(table, "l", "r"),
        lines[0]
    )
}
