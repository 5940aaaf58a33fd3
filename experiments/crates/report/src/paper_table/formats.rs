//! A paper's table as text, Markdown, HTML, LaTeX and CSV.

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{self, terminal, xml};
use schedlab_results::pivot::spelled;
use serde_json::{Map, Value};

use super::PaperTable;
use crate::table::latex::{PrintedColumn, Tabular};
use crate::typeset::latex;

impl PaperTable {
    /// The titles, and then the rows, each cell as `set` writes it from its text and whether it is bold.
    fn lines(table: &Tabular, set: impl Fn(&str, bool) -> String) -> Vec<Vec<String>> {
        let columns = || table.labels.iter().chain(&table.values);
        let title = |column: &PrintedColumn| {
            set(format!("{} {}", column.group, column.title).trim(), false)
        };
        let row = |row: usize| {
            columns()
                .map(|column| set(&column.cells[row].text, column.cells[row].is_bold))
                .collect()
        };
        [columns().map(title).collect()]
            .into_iter()
            .chain((0..table.row_count()).map(row))
            .collect()
    }

    fn is_numeric(table: &Tabular, place: usize) -> bool {
        table
            .labels
            .get(place)
            .is_none_or(|column| column.is_numeric)
    }

    /// Plain text has no bold, so a star stands before the best values.
    pub fn text(&self) -> String {
        let table = self.for_people();
        let lines = Self::lines(&table, |text, is_bold| {
            format!("{}{text}", if is_bold { "*" } else { "" })
        });
        let body =
            schedlab_formats::output::text::table(lines, |place| Self::is_numeric(&table, place));
        let notes: String = self
            .notes()
            .iter()
            .map(|note| terminal(note) + "\n")
            .collect();
        format!("{}\n{body}\n{notes}", terminal(&self.caption))
    }

    pub fn markdown(&self) -> String {
        let table = self.for_people();
        let lines = Self::lines(&table, |text, is_bold| {
            let marks = if is_bold { "**" } else { "" };
            format!("{marks}{}{marks}", escape::markdown(text))
        });
        let mut rows: Vec<String> = lines
            .iter()
            .map(|cells| format!("| {} |\n", cells.join(" | ")))
            .collect();
        let rule = |place| {
            if Self::is_numeric(&table, place) {
                "--:|"
            } else {
                "---|"
            }
        };
        rows.insert(
            1,
            format!("|{}\n", String::from_iter((0..lines[0].len()).map(rule))),
        );
        let notes: String = self
            .notes()
            .iter()
            .map(|note| format!("\n{}\n", escape::markdown(note)))
            .collect();
        format!(
            "{}\n\n{}{notes}",
            escape::markdown(&self.caption),
            rows.concat()
        )
    }

    pub fn html(&self) -> String {
        let table = self.for_people();
        let lines = Self::lines(&table, |text, is_bold| {
            if is_bold {
                format!("<b>{}</b>", xml(text))
            } else {
                xml(text)
            }
        });
        let row = |tag: &str, cells: &Vec<String>| {
            let cell = |(place, cell)| {
                let class = if Self::is_numeric(&table, place) {
                    " class=\"number\""
                } else {
                    ""
                };
                format!("<{tag}{class}>{cell}</{tag}>")
            };
            format!(
                "<tr>{}</tr>\n",
                String::from_iter(cells.iter().enumerate().map(cell))
            )
        };
        let paragraph = |text: &String| format!("<p class=\"caption\">{}</p>\n", xml(text));
        format!(
            "{}<div class=\"scroll\"><table>\n<thead>{}</thead>\n<tbody>\n{}</tbody>\n</table></div>\n{}",
            paragraph(&self.caption),
            row("th", &lines[0]),
            String::from_iter(lines[1..].iter().map(|cells| row("td", cells))),
            String::from_iter(self.notes().iter().map(paragraph)),
        )
    }

    /// Bare `tabular`s for each page, which fit one column of a two-column article and need booktabs.
    pub fn latex_pages(&self) -> Vec<String> {
        let note = |note: &String| {
            format!(
                "\\par{{\\footnotesize\\raggedright {}\\par}}\n",
                latex(note)
            )
        };
        let notes: String = self.notes().iter().map(note).collect();
        let page = |page| format!("% {}\n{page}{notes}", latex(&self.caption));
        self.for_people().pages().into_iter().map(page).collect()
    }

    pub fn latex(&self) -> String {
        self.latex_pages().join("\n")
    }

    /// For programs: the header and the rows, with unrounded numbers and without display names.
    ///
    /// After all values comes `NAME missing` for each column in which some runs gave no value or no schedule.
    pub fn plain_cells(&self) -> (Vec<String>, Vec<Vec<Value>>) {
        let name = |(column, measure): (usize, usize)| {
            let across = self.pivot.columns.labels[column]
                .iter()
                .filter(|value| !value.is_null());
            let mut parts: Vec<String> = across.map(spelled).collect();
            if self.pivot.measures.len() > 1 || parts.is_empty() {
                let measure = &self.pivot.measures[measure];
                parts.push(format!(
                    "{} {}",
                    measure.statistic_name(),
                    measure.subject()
                ));
            }
            parts.join(" ")
        };
        let incomplete: Vec<_> = self
            .number_columns()
            .filter(|&column| self.has_missing_runs(column))
            .collect();
        let mut header = self.pivot.rows.keys.clone();
        header.extend(self.number_columns().map(name));
        header.extend(
            incomplete
                .iter()
                .map(|&column| format!("{} missing", name(column))),
        );
        let row = |(row, label): (usize, &Vec<Value>)| {
            let number = |(column, measure)| self.pivot.number(row, column, measure);
            let mut cells = label.clone();
            cells.extend(
                self.number_columns()
                    .map(|column| Value::from(number(column).value)),
            );
            cells.extend(
                incomplete
                    .iter()
                    .map(|&column| Value::from(number(column).missing_runs)),
            );
            cells
        };
        (
            header,
            self.pivot.rows.labels.iter().enumerate().map(row).collect(),
        )
    }

    pub fn records(&self) -> Vec<Map<String, Value>> {
        let (header, rows) = self.plain_cells();
        rows.into_iter()
            .map(|row| header.iter().cloned().zip(row).collect())
            .collect()
    }

    pub fn csv(&self) -> Result<String> {
        let (header, rows) = self.plain_cells();
        let rows = rows.iter().map(|row| row.iter().map(spelled).collect());
        let mut writer = csv::Writer::from_writer(Vec::new());
        for fields in [header].into_iter().chain(rows) {
            let fields = fields.iter().map(|field| escape::spreadsheet(field));
            writer.write_record(fields).map_err(Error::failure)?;
        }
        let bytes = writer.into_inner().map_err(Error::failure)?;
        String::from_utf8(bytes).map_err(Error::failure)
    }
}
