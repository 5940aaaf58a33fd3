use std::io::{self, Write};
use std::path::PathBuf;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{excerpt, terminal};
use schedlab_formats::certificate::{self, Verdict};
use schedlab_formats::input::{self, Loaded, ReadOptions};
use schedlab_formats::output::json;

/// Check that a certificate from `solve --certificate` proves its claim
///
/// The exit code is 0 if every instance of the file has a certificate that proves its claim, 1 if not, and 2 if
/// either file cannot be read.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  schedlab solve jobs.csv --certificate proof.json\n  schedlab check jobs.csv proof.json"
)]
pub(super) struct Check {
    /// The instances, as they were given to solve; - is standard input
    file: PathBuf,
    /// One certificate for each instance
    certificate: PathBuf,
    /// Print one line of JSON for each instance
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Check {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let text = certificate::read(&self.certificate)?;
        let instances = input::read(&self.file, &self.reading)?;
        let path = terminal(&self.certificate.display().to_string());
        let verdicts = certificate::check(&text, &instances)
            .map_err(|cause| Error::input(format!("{path}: {cause}")))?;
        let written = verdicts
            .iter()
            .enumerate()
            .try_for_each(|(place, verdict)| self.write(verdict, instances.get(place), out));
        // A closed pipe ends a command with success, which must not hide a refusal.
        for verdict in &verdicts {
            if let Err(cause) = &verdict.result {
                return Err(Error::failure(format!(
                    "{path} does not prove its claim about {}: {cause}",
                    excerpt(&verdict.instance)
                )));
            }
        }
        Ok(written?)
    }

    fn write(
        &self,
        verdict: &Verdict,
        loaded: Option<&Loaded>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if self.json {
            let units = loaded.map(|loaded| loaded.units).unwrap_or_default();
            return json::write_verdict(verdict, units, out);
        }
        let name = &verdict.instance;
        match &verdict.result {
            Ok(proved) => writeln!(out, "{}: proved: {}", terminal(name), proved.statement),
            Err(cause) => writeln!(out, "{}: refused: {cause}", excerpt(name)),
        }
    }
}
