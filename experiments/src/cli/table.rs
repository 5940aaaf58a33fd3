use std::io::Write;
use std::path::PathBuf;

use schedlab_base::error::{Result, note};
use schedlab_base::escape::terminal;
use schedlab_report::paper_table::PaperTable;
use schedlab_results::pivot::TableRequest;

/// Make a table for a paper: settings down the side, algorithms across, and measures in each cell
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    schedlab table results/quick --rows family,n --columns algorithm --value gap\n  \
    schedlab table results/quick --value gap=0,wall_s:median --where family=long-short --format latex")]
pub(super) struct Table {
    /// A folder that run or merge wrote
    dir: PathBuf,
    #[command(flatten)]
    request: TableRequest,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Markdown,
    Latex,
}

impl Table {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let table = PaperTable::of(&self.dir, &self.request)?;
        let printed = match self.format {
            Format::Text => table.text(),
            Format::Markdown => table.markdown(),
            Format::Latex => table.latex(),
            Format::Csv => {
                for warning in table.warnings() {
                    note!("warning: {}", terminal(warning));
                }
                table.csv()?
            }
        };
        Ok(out.write_all(printed.as_bytes())?)
    }
}
