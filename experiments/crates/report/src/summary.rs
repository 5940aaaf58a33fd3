//! What `schedlab run` prints when it ends.

use std::fmt;
use std::path::PathBuf;

use schedlab_base::escape::terminal;

/// What a study found. It prints as the summary that `schedlab run` shows.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) findings: Vec<String>,
    pub(crate) tables: Vec<String>,
    pub(crate) contradictions: Vec<String>,
    pub(crate) page: PathBuf,
}

impl Summary {
    /// A sentence for each run whose proof, bound or claim is refuted by another run's checked schedule.
    pub fn contradictions(&self) -> &[String] {
        &self.contradictions
    }

    /// The sentences that the report opens with.
    pub fn findings(&self) -> &[String] {
        &self.findings
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", terminal(&self.name))?;
        for table in &self.tables {
            writeln!(formatter, "{table}\n")?;
        }
        for finding in &self.findings {
            writeln!(formatter, "- {}", terminal(finding))?;
        }
        writeln!(formatter, "\nReport: {}", self.page.display())
    }
}
