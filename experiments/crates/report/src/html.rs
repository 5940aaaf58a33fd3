//! The report as one page that needs no network and no script.

use crate::figure::Figure;
use crate::folder::PAGE;
use crate::section::{Block, Section};
use crate::summary::Summary;
use crate::table::{Cell, Column, Table};
use crate::typeset::{whole, with_superscripts};
use schedlab_base::escape::xml;
use schedlab_results::tables::manifest::Manifest;

const MOST_ROWS: usize = 400;
const OPENING_FIGURES: usize = 3;

pub(crate) fn report(manifest: &Manifest, sections: &[Section]) -> String {
    let mut body = paragraph(&manifest.description);
    body += &warnings(sections);
    let opening = opening_figures(sections);
    body += &figures(opening.iter().copied());
    body += "<h2>Findings</h2>\n";
    body += &list(sections.iter().flat_map(Section::main_findings));
    for section in sections {
        let content = section_body(section, &opening);
        if !content.is_empty() {
            let state = if section.is_open { " open" } else { "" };
            let title = section.title;
            body += &format!(
                "<details{state}>\n<summary><h2>{title}</h2></summary>\n{content}</details>\n"
            );
        }
    }
    page(&manifest.study_name, &body)
}

/// The report's opening with the brief tables, for a page that has a style of its own.
pub(crate) fn fragment(manifest: &Manifest, sections: &[Section]) -> String {
    let mut body = format!("<h3>{}</h3>\n", xml(&manifest.study_name));
    body += &warnings(sections);
    for brief in sections
        .iter()
        .filter_map(|section| section.brief_table.as_ref())
    {
        body += &table(&brief.for_people());
    }
    body += &list(sections.iter().flat_map(Section::main_findings));
    for figure in opening_figures(sections) {
        body += &format!(
            "<div style=\"display: inline-block; width: 26rem; vertical-align: top\">{}{}</div>\n",
            figure.to_svg(),
            paragraph(&figure.caption)
        );
    }
    format!("<div>\n{body}</div>\n")
}

fn warnings(sections: &[Section]) -> String {
    let warnings = sections.iter().flat_map(|section| &section.warnings);
    warnings
        .map(|warning| enclosed("<p class=\"warning\">", text(warning), "</p>"))
        .collect()
}

fn opening_figures(sections: &[Section]) -> Vec<&Figure> {
    let leading = sections.iter().filter_map(Section::leading_figure);
    leading.take(OPENING_FIGURES).collect()
}

/// Without what the page opens with.
fn section_body(section: &Section, opening: &[&Figure]) -> String {
    let mut body = list(section.further_findings());
    for block in &section.blocks {
        body += &match block {
            Block::Text(content) => paragraph(content),
            Block::Listing(content) => {
                let lines: Vec<String> = content
                    .lines()
                    .map(|line| xml(&line.replace('\t', "    ")))
                    .collect();
                format!("<pre>{}</pre>\n", lines.join("\n"))
            }
            Block::Figures(all) => figures(
                all.iter()
                    .filter(|figure| opening.iter().all(|shown| shown.name != figure.name)),
            ),
            Block::PaperTable(html) => html.clone(),
            Block::Table(content) => table(&content.for_people()),
        };
    }
    body
}

pub(crate) fn overview(summaries: &[Summary]) -> String {
    let part = |summary: &Summary| {
        let name = xml(&summary.name);
        format!(
            "<h2><a href=\"{name}/{PAGE}\">{name}</a></h2>\n{}{}",
            paragraph(&summary.description),
            list(summary.findings.iter())
        )
    };
    page(
        "The papers, reproduced",
        &summaries.iter().map(part).collect::<String>(),
    )
}

fn page(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{0} (schedlab)</title>\n<style>\n{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n{body}</body>\n</html>\n",
        xml(title),
        include_str!("report.css"),
    )
}

fn text(content: &str) -> String {
    with_superscripts(&xml(content), "<sup>", "</sup>")
}

/// Nothing, if there is no content.
fn enclosed(open: &str, content: String, close: &str) -> String {
    if content.is_empty() {
        content
    } else {
        format!("{open}{content}{close}\n")
    }
}

fn paragraph(content: &str) -> String {
    enclosed("<p>", text(content), "</p>")
}

fn list<'a>(items: impl Iterator<Item = &'a String>) -> String {
    let items = items.map(|item| enclosed("<li>", text(item), "</li>"));
    enclosed("<ul>\n", items.collect(), "</ul>")
}

fn figures<'a>(figures: impl Iterator<Item = &'a Figure>) -> String {
    let figure = |figure: &Figure| {
        let class = if figure.is_wide {
            " class=\"wide\""
        } else {
            ""
        };
        let caption = enclosed("<figcaption>", text(&figure.caption), "</figcaption>");
        format!(
            "<figure{class}><div>{}</div>{caption}</figure>\n",
            figure.to_svg()
        )
    };
    enclosed(
        "<div class=\"figures\">\n",
        figures.map(figure).collect(),
        "</div>",
    )
}

fn table(table: &Table) -> String {
    let class = |column: &Column| {
        if column.is_numeric() {
            " class=\"number\""
        } else {
            ""
        }
    };
    let title = |column: &Column| format!("<th{}>{}</th>", class(column), column.title);
    let row = |row: usize| {
        let cell =
            |column: &Column| format!("<td{}>{}</td>", class(column), cell(&column.cells[row]));
        format!(
            "<tr>{}</tr>\n",
            table.columns.iter().map(cell).collect::<String>()
        )
    };
    let rest = match table.row_count() {
        ..=MOST_ROWS => String::new(),
        all => format!(
            " These are the first {MOST_ROWS} of {} rows; <code>schedlab export</code> writes all.",
            whole(all)
        ),
    };
    format!(
        "<p class=\"caption\">{}{rest}</p>\n<div class=\"scroll\"><table>\n<thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody>\n</table></div>\n",
        text(&table.caption),
        table.columns.iter().map(title).collect::<String>(),
        (0..table.row_count().min(MOST_ROWS))
            .map(row)
            .collect::<String>(),
    )
}

/// An interval stands below its value, which keeps a table narrow.
fn cell(cell: &Cell) -> String {
    match (cell, cell.value(), cell.interval()) {
        (_, None, _) => "–".to_owned(),
        (Cell::Code(code), ..) => format!("<code>{}</code>", xml(code)),
        (_, Some(value), Some(interval)) => {
            format!("{value}<small>{interval}</small>", value = text(&value))
        }
        (_, Some(value), None) => text(&value),
    }
}
