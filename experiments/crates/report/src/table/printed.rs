//! A table whose cells are already text, ready to be laid out.

/// Stands for an unknown value.
pub(crate) const MISSING: &str = "–";

/// All columns have as many cells.
pub(crate) struct Tabular {
    /// The columns that name a row.
    pub labels: Vec<PrintedColumn>,
    pub values: Vec<PrintedColumn>,
}

pub(crate) struct PrintedColumn {
    /// A title above its own, which spans the neighbours that have the same. It may be empty.
    pub group: String,
    pub title: String,
    pub is_numeric: bool,
    pub cells: Vec<PrintedCell>,
}

#[derive(Clone)]
pub(crate) struct PrintedCell {
    /// Not escaped. It may have several lines.
    pub text: String,
    pub is_bold: bool,
}

impl Tabular {
    pub(crate) fn row_count(&self) -> usize {
        let first = self.labels.iter().chain(&self.values).next();
        first.map_or(0, |column| column.cells.len())
    }

    /// With a column for each value of the last label, which must have this `title`, and a row for each
    /// column of values. Rows that would be empty are left out.
    pub(crate) fn turned(&self, title: &str) -> Option<Self> {
        let (names, labels) = self
            .labels
            .split_last()
            .filter(|(last, _)| last.title == title)?;
        let rows: Vec<usize> = (0..self.row_count()).collect();
        let is_same = |&a: &usize, &b: &usize| {
            labels
                .iter()
                .all(|label| label.cells[a].text == label.cells[b].text)
        };
        // Each new row is made of some old rows and one old column.
        let mut sources: Vec<(&[usize], &PrintedColumn)> = Vec::new();
        for rows in rows.chunk_by(is_same) {
            let has_value = |measure: &&PrintedColumn| {
                rows.iter().any(|&row| measure.cells[row].text != MISSING)
            };
            sources.extend(
                self.values
                    .iter()
                    .filter(has_value)
                    .map(|measure| (rows, measure)),
            );
        }
        let column =
            |title: &str, is_numeric, text: &dyn Fn(&[usize], &PrintedColumn) -> String| {
                let cell = |&(rows, measure): &(&[usize], &PrintedColumn)| PrintedCell {
                    text: text(rows, measure),
                    is_bold: false,
                };
                PrintedColumn {
                    group: String::new(),
                    title: title.to_owned(),
                    is_numeric,
                    cells: sources.iter().map(cell).collect(),
                }
            };
        let label = |label: &PrintedColumn| {
            column(&label.title, label.is_numeric, &|rows, _| {
                label.cells[rows[0]].text.clone()
            })
        };
        let measures = column("measure", false, &|_, measure| measure.title.clone());
        let mut values: Vec<PrintedColumn> = Vec::new();
        for name in names.cells.iter().map(|cell| &cell.text) {
            if values.iter().all(|column| column.title != *name) {
                values.push(column(name, true, &|rows, measure| {
                    let row = rows.iter().find(|&&row| names.cells[row].text == *name);
                    row.map_or(MISSING, |&row| &measure.cells[row].text)
                        .to_owned()
                }));
            }
        }
        Some(Self {
            labels: labels.iter().map(label).chain([measures]).collect(),
            values,
        })
    }
}
