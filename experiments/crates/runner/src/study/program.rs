//! A solver in any language, at one point of its grid of parameters.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use serde_json::{Map, Value};

use super::placeholders;
use schedlab_base::escape::excerpt;
use schedlab_base::key::{Key, KeyMaker};

/// A file beyond this size is known by its size and date instead of its content.
const MOST_BYTES_HASHED: u64 = 1 << 28;

/// One `[[solvers]]` table, less its grid.
#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    pub command: Vec<String>,
    pub version: String,
    /// Without a list, the program and every argument that names a file are watched.
    pub watch: Option<Vec<String>>,
    pub is_randomised: bool,
    pub is_persistent: bool,
    /// Whether it is a worker of the Python package.
    pub is_function: bool,
    pub has_warm_up: bool,
    pub startup_limit: Duration,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    /// For the command and the tables.
    pub text: String,
    /// For the request.
    pub value: Value,
}

/// One value for each parameter, in the order written.
#[derive(Clone, Default)]
pub struct Parameters(pub Vec<Parameter>);

impl Parameters {
    pub fn to_json(&self) -> Map<String, Value> {
        let entry = |parameter: &Parameter| (parameter.name.clone(), parameter.value.clone());
        self.0.iter().map(entry).collect()
    }

    fn text_of(&self, name: &str) -> Option<String> {
        let parameter = self.0.iter().find(|parameter| parameter.name == name)?;
        Some(parameter.text.clone())
    }

    /// Such as `[heat=1,moves=swap]`.
    pub fn suffix(&self) -> String {
        let setting = |parameter: &Parameter| format!("{}={}", parameter.name, parameter.text);
        let settings: Vec<String> = self.0.iter().map(setting).collect();
        if settings.is_empty() {
            String::new()
        } else {
            format!("[{}]", settings.join(","))
        }
    }
}

/// The values of the placeholders that differ from run to run.
pub struct Fillings<'a> {
    pub seed: u64,
    pub time_limit: Duration,
    pub evaluation_limit: Option<u64>,
    pub instance: Option<&'a Path>,
}

/// `docs/your-own-solver.md` has the protocol.
#[derive(Clone)]
pub struct Program {
    /// With its parameters, as in the tables.
    pub name: String,
    pub solver_name: String,
    pub executable: PathBuf,
    declaration: Arc<Declaration>,
    pub folder: PathBuf,
    pub parameters: Parameters,
    pub is_randomised: bool,
    pub is_persistent: bool,
    pub is_function: bool,
    pub has_warm_up: bool,
    pub startup_limit: Duration,
    /// Of the declared version, the command, the parameters and the watched files.
    pub(super) version: Key,
    watched: Vec<Watched>,
}

#[derive(Clone)]
struct Watched {
    path: PathBuf,
    key: Key,
    stamp: Option<Stamp>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    bytes: u64,
    date: SystemTime,
}

impl Program {
    /// `file_keys` spares the points of a grid reading the same files again.
    pub fn new(
        declaration: &Declaration,
        parameters: Parameters,
        folder: &Path,
        file_keys: &mut HashMap<PathBuf, Key>,
    ) -> Result<Self, String> {
        let folder = std::path::absolute(folder).map_err(|cause| cause.to_string())?;
        let filled = |word: &String| placeholders::fill(word, |name| parameters.text_of(name));
        let command = &declaration.command;
        let (program, arguments) = command.split_first().ok_or("`command` is empty")?;
        let program = filled(program);
        let executable = find_program(&program, &folder).ok_or_else(|| {
            format!(
                "the program `{program}` is not found; for one beside the study write ./{program}"
            )
        })?;
        let named = declaration.watch.as_deref().unwrap_or(arguments);
        let mut files: Vec<PathBuf> = named.iter().map(|word| folder.join(filled(word))).collect();
        if declaration.watch.is_none() {
            files.push(executable.clone());
        } else if let Some(absent) = files.iter().find(|file| !file.is_file()) {
            let absent = absent.display();
            return Err(format!("`watch` names {absent}, which is no file"));
        }

        let watch = |path: PathBuf| {
            let key = file_keys.entry(path.clone());
            Watched {
                key: *key.or_insert_with(|| file_key(&path).unwrap_or_default()),
                stamp: stamp(&path),
                path,
            }
        };
        let watched: Vec<Watched> = files.into_iter().map(watch).collect();
        Ok(Self {
            name: declaration.name.clone() + &parameters.suffix(),
            solver_name: declaration.name.clone(),
            executable,
            declaration: Arc::new(declaration.clone()),
            folder,
            version: version(declaration, &parameters, &watched),
            parameters,
            is_randomised: declaration.is_randomised,
            is_persistent: declaration.is_persistent,
            is_function: declaration.is_function,
            has_warm_up: declaration.has_warm_up,
            startup_limit: declaration.startup_limit,
            watched,
        })
    }

    /// This program with its parameters in the order that a folder's stored runs have, if that is another.
    /// The order is part of their names and keys, though it means nothing.
    pub fn named_as_in(&self, stored_names: &[String]) -> Option<Self> {
        let in_order_of = |stored: &String| {
            let settings = stored.strip_prefix(&self.solver_name)?.strip_prefix('[')?;
            let own = |setting: &str| {
                let name = setting.split_once('=')?.0;
                self.parameters
                    .0
                    .iter()
                    .find(|own| own.name == name)
                    .cloned()
            };
            let reordered: Vec<Parameter> = settings.split(',').map(own).collect::<Option<_>>()?;
            (reordered.len() == self.parameters.0.len()).then_some(Parameters(reordered))
        };
        let parameters = stored_names.iter().find_map(in_order_of)?;
        let name = self.solver_name.clone() + &parameters.suffix();
        (name != self.name).then(|| Self {
            name,
            version: version(&self.declaration, &parameters, &self.watched),
            parameters,
            ..self.clone()
        })
    }

    /// Adds to the reason of a failed run whatever is wrong with the program's first line.
    pub fn with_cause(&self, reason: String) -> String {
        match fault_of_first_line(&self.executable) {
            Some(fault) => format!("{fault} ({reason})"),
            None => reason,
        }
    }

    pub fn needs_instance_file(&self) -> bool {
        let names_it = |word: &String| placeholders::occurs(placeholders::INSTANCE, word);
        self.declaration.command[1..].iter().any(names_it)
    }

    pub fn arguments(&self, fillings: &Fillings<'_>) -> Vec<String> {
        let value_of = |name: &str| match name {
            placeholders::SEED => Some(fillings.seed.to_string()),
            placeholders::TIME_LIMIT => Some(fillings.time_limit.as_secs_f64().to_string()),
            placeholders::INSTANCE => {
                let path = fillings.instance.unwrap_or(Path::new(""));
                Some(path.to_string_lossy().into_owned())
            }
            placeholders::EVALUATION_LIMIT => {
                let limit = || fillings.evaluation_limit.unwrap_or(0).to_string();
                Some(self.parameters.text_of(name).unwrap_or_else(limit))
            }
            _ => self.parameters.text_of(name),
        };
        let filled = |word: &String| placeholders::fill(word, value_of);
        self.declaration.command[1..].iter().map(filled).collect()
    }

    /// Fails once a watched file has changed, since further runs would be stored under the wrong version.
    pub fn check_unchanged(&self) -> Result<(), String> {
        let has_changed = |file: &&Watched| stamp(&file.path) != file.stamp;
        match self.watched.iter().find(has_changed) {
            None => Ok(()),
            Some(file) => Err(format!(
                "{}, a file of the solver `{}`, changed while the study ran; run it again, and if \
                 that file is an output, list the solver's real files under `watch`",
                file.path.display(),
                self.name
            )),
        }
    }
}

/// Frozen: a solver that uses none of the later keys keeps the version of the first release.
fn version(declaration: &Declaration, parameters: &Parameters, watched: &[Watched]) -> Key {
    let mut version = KeyMaker::default();
    for word in declaration.command.iter().chain([&declaration.version]) {
        version.add(word.as_bytes());
    }
    for file in watched {
        version.add(file.key.bytes());
    }
    if !parameters.0.is_empty() {
        version.add(Value::from(parameters.to_json()).to_string().as_bytes());
    }
    if declaration.is_persistent {
        version.add(b"persistent");
    }
    // Only a function is warmed up by default.
    if declaration.has_warm_up != declaration.is_function {
        version.add(b"warm_up");
    }
    version.finish()
}

/// Sets the variables that every program of a study gets.
pub fn set_environment(command: &mut Command, results: Option<&Path>) {
    // Python would order its sets of texts anew in each process, and a seed would not repeat a run.
    command.env("PYTHONHASHSEED", "0");
    if let Some(results) = results.and_then(|folder| std::path::absolute(folder).ok()) {
        command.env("SCHEDLAB_RESULTS", results);
    }
}

/// Why a script cannot start, where the system would only say "No such file or directory".
pub fn fault_of_first_line(executable: &Path) -> Option<String> {
    let mut start = Vec::new();
    let file = std::fs::File::open(executable).ok()?;
    file.take(256).read_to_end(&mut start).ok()?;
    let start = String::from_utf8_lossy(&start);
    let script = executable.file_name()?.display();
    if start.starts_with("\u{feff}#!") {
        return Some(format!(
            "a byte order mark stands before the #! of {script}; save it as UTF-8 without one"
        ));
    }
    let line = start.strip_prefix("#!")?.split('\n').next()?;
    if line.ends_with('\r') {
        return Some(format!(
            "the #! line of {script} ends in a carriage return (CRLF, as on Windows); save it with LF line endings"
        ));
    }
    let interpreter = line.split_whitespace().next()?;
    let is_missing = interpreter.starts_with('/') && !Path::new(interpreter).exists();
    let interpreter = excerpt(interpreter);
    is_missing.then(|| format!("the #! line of {script} names {interpreter}, which does not exist"))
}

pub(crate) fn find_program(program: &str, folder: &Path) -> Option<PathBuf> {
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let places = if program.contains('/') {
        vec![folder.to_owned()]
    } else {
        std::env::split_paths(&search_path).collect()
    };
    let mut paths = places.iter().map(|place| place.join(program));
    std::path::absolute(paths.find(|path| path.is_file())?).ok()
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some(Stamp {
        bytes: metadata.len(),
        date: metadata.modified().ok()?,
    })
}

pub fn file_key(path: &Path) -> Option<Key> {
    let Stamp { bytes, date } = stamp(path)?;
    let content = if bytes > MOST_BYTES_HASHED {
        format!("{bytes} {date:?}").into()
    } else {
        std::fs::read(path).ok()?
    };
    Some(Key::of(&[&content]))
}
