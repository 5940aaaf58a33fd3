use std::io::Write;

use schedlab_generators::Family;

use super::arguments::{self, Settings};
use schedlab_base::error::{Error, Result};
use schedlab_formats::output::instance_csv;

/// Print one instance of a seeded family as CSV
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  schedlab generate common-slack --n 100 --seed 7 --set z=50 > jobs.csv"
)]
pub(super) struct Generate {
    /// The family
    #[arg(value_parser = arguments::family())]
    family: &'static Family,
    /// The number of jobs
    #[arg(long)]
    n: usize,
    /// The same seed gives the same instance, in every release
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    settings: Settings,
}

impl Generate {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let instance = self
            .settings
            .recipe(self.family)?
            .generate(self.n, self.seed)
            .map_err(Error::input)?;
        Ok(instance_csv::write(&instance, out)?)
    }
}
