use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::shell;

use crate::built_in::TEMPLATE;

/// Write a commented study to start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab init mine.toml")]
pub(super) struct Init {
    /// The file to create
    #[arg(default_value = "study.toml")]
    file: PathBuf,
}

impl Init {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let name = self.file.file_stem().unwrap_or_default().to_string_lossy();
        let text = TEMPLATE.replacen("\"mine\"", &toml::Value::from(&*name).to_string(), 1);
        let mut file =
            std::fs::File::create_new(&self.file).map_err(|cause| match cause.kind() {
                ErrorKind::AlreadyExists => Error::input(format!(
                    "{} already exists; name another file",
                    self.file.display()
                )),
                _ => Error::input(format!("cannot create {}: {cause}", self.file.display())),
            })?;
        file.write_all(text.as_bytes())
            .map_err(Error::on_file("write", &self.file))?;
        Ok(writeln!(
            out,
            "Wrote {}. Run it with: schedlab run {}",
            self.file.display(),
            shell(&self.file.to_string_lossy())
        )?)
    }
}
