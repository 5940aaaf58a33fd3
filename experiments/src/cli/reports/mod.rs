//! Commands that read a study's tables.

use std::io::Write;

use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _out: &mut dyn Write) -> Result<()> {
        match self {}
    }
}
