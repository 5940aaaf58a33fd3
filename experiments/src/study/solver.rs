//! What a study runs: a built-in algorithm, a user's own in Rust, or a program.

use std::path::{Path, PathBuf};

use schedlab::Algorithm;

use crate::key::{Key, KeyMaker};

/// A file beyond this size is known by its size and date instead of its content.
const MOST_BYTES_HASHED: u64 = 1 << 28;

pub enum Solver {
    BuiltIn(&'static dyn Algorithm),
    Own(Box<dyn Algorithm>),
    Program(Program),
}

impl Solver {
    pub fn name(&self) -> &str {
        match self {
            Self::BuiltIn(algorithm) => algorithm.name(),
            Self::Own(algorithm) => algorithm.name(),
            Self::Program(program) => &program.name,
        }
    }

    /// Changes whenever the solver's results may.
    pub fn version(&self) -> String {
        match self {
            Self::BuiltIn(algorithm) => algorithm.version(),
            Self::Own(algorithm) => {
                let is_default = schedlab::algorithms::all()[0].version() == algorithm.version();
                let build =
                    std::env::current_exe().ok().filter(|_| is_default).and_then(|path| file_key(&path));
                format!("{}{}", algorithm.version(), build.map(|key| format!("+{key}")).unwrap_or_default())
            }
            Self::Program(program) => program.version.to_string(),
        }
    }
}

/// A solver in any language; `docs/your-own-solver.md` has the protocol.
pub struct Program {
    pub name: String,
    pub executable: PathBuf,
    pub arguments: Vec<String>,
    pub folder: PathBuf,
    /// Of the declared version, the command and the files that it names.
    version: Key,
}

impl Program {
    pub fn new(name: &str, command: Vec<String>, version: &str, folder: &Path) -> Result<Self, String> {
        let folder = std::path::absolute(folder).map_err(|cause| cause.to_string())?;
        let (program, arguments) = command.split_first().ok_or("`command` is empty")?;
        let search_path = std::env::var_os("PATH").unwrap_or_default();
        let executable = if program.contains('/') {
            Some(folder.join(program)).filter(|path| path.is_file())
        } else {
            std::env::split_paths(&search_path).map(|place| place.join(program)).find(|path| path.is_file())
        };
        let mut key = KeyMaker::default();
        key.add(version.as_bytes());
        for word in &command {
            key.add(word.as_bytes());
            key.add(file_key(&folder.join(word)).unwrap_or_default().bytes());
        }
        let executable = executable.and_then(|path| std::path::absolute(path).ok());
        let missing =
            || format!("the program `{program}` is not found; for one beside the study write ./{program}");
        let (name, arguments) = (name.to_owned(), arguments.to_vec());
        Ok(Self {
            name,
            executable: executable.ok_or_else(missing)?,
            arguments,
            folder,
            version: key.finish(),
        })
    }
}

fn file_key(path: &Path) -> Option<Key> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    if metadata.len() > MOST_BYTES_HASHED {
        return Some(Key::of(&[format!("{} {:?}", metadata.len(), metadata.modified().ok()?).as_bytes()]));
    }
    Some(Key::of(&[&std::fs::read(path).ok()?]))
}
