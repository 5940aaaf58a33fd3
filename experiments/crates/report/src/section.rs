//! One part of the report: its sentences, figures and tables.

use schedlab_analysis::results::Run;
use schedlab_analysis::settings::Family;

use crate::figure::Figure;
use crate::table::{Row, Table};

/// Keeps the page small however large the study is.
const MOST_FIGURES_IN_A_BLOCK: usize = 48;

/// Each family with its runs.
pub(crate) type Families<'a> = [(&'a Family, Vec<&'a Run>)];

#[derive(Default)]
pub(crate) struct Section {
    pub title: &'static str,
    /// What a reader must know before trusting any figure.
    pub warnings: Vec<String>,
    /// One plain sentence each, the most important first.
    pub findings: Vec<String>,
    /// How many of the findings stand at the report's opening. The others stand in the section.
    pub opening_findings: usize,
    /// Sentences that never open the report.
    pub remarks: Vec<String>,
    /// It is unfolded when the page opens.
    pub is_open: bool,
    pub blocks: Vec<Block>,
    /// The name of the figure that may open the report.
    pub leading: Option<String>,
    /// A narrow table for the terminal.
    pub brief_table: Option<Table>,
    /// The names of the tables that this study has no rows for.
    pub absent_tables: Vec<&'static str>,
}

pub(crate) enum Block {
    Text(String),
    Listing(String),
    Table(Table),
    /// One of the study's `[[tables]]`, as HTML.
    PaperTable(String),
    Figures(Vec<Figure>),
}

impl Section {
    pub(crate) fn titled(title: &'static str) -> Self {
        Self {
            title,
            ..Self::default()
        }
    }

    pub(crate) fn main_findings(&self) -> &[String] {
        &self.findings[..self.opening_findings]
    }

    pub(crate) fn further_findings(&self) -> impl Iterator<Item = &String> {
        self.findings[self.opening_findings..]
            .iter()
            .chain(&self.remarks)
    }

    pub(crate) fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.blocks.iter().flat_map(|block| match block {
            Block::Figures(figures) => &figures[..],
            _ => &[],
        })
    }

    pub(crate) fn leading_figure(&self) -> Option<&Figure> {
        self.figures()
            .find(|figure| Some(&figure.name) == self.leading.as_ref())
    }

    /// Offers for the report's opening the first figure whose name starts like this, unless one is offered already.
    pub(crate) fn lead_with(&mut self, start: &str) {
        if self.leading.is_none() {
            let found = self.figures().find(|figure| figure.name.starts_with(start));
            self.leading = found.map(|figure| figure.name.clone());
        }
    }

    /// The text stands above the figures, and only if there are any.
    pub(crate) fn add_figures(&mut self, text: &str, figures: impl IntoIterator<Item = Figure>) {
        let mut figures: Vec<Figure> = figures
            .into_iter()
            .take(MOST_FIGURES_IN_A_BLOCK + 1)
            .collect();
        if figures.is_empty() {
            return;
        }
        let mut text = text.to_owned();
        if figures.len() > MOST_FIGURES_IN_A_BLOCK {
            figures.pop();
            text += &format!(" Only the first {MOST_FIGURES_IN_A_BLOCK} figures are drawn.");
        }
        self.blocks.push(Block::Text(text));
        self.blocks.push(Block::Figures(figures));
    }

    pub(crate) fn add_table(
        &mut self,
        name: &'static str,
        caption: &str,
        rows: impl IntoIterator<Item = Row>,
    ) {
        self.add(Table::new(name, caption, rows));
    }

    pub(crate) fn add(&mut self, table: Table) {
        if table.row_count() == 0 {
            self.absent_tables.push(table.name);
        } else {
            self.blocks.push(Block::Table(table));
        }
    }
}
