use std::io::Write;

use schedlab_base::error::{Error, Result};

#[derive(clap::Args)]
#[command(hide = true)]
pub(super) struct Archive {}

impl Archive {
    pub(super) fn run(self, _out: &mut dyn Write) -> Result<()> {
        Err(Error::failure("this command is not available"))
    }
}
