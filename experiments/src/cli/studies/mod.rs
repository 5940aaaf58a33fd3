//! Commands that start, run and join studies.

use std::io::Write;

use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _out: &mut dyn Write) -> Result<()> {
        match self {}
    }
}
