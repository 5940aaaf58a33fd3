//! A family with its parameters set, be it built in or the user's own.

use std::sync::{Arc, mpsc};

use schedlab::Instance;
use schedlab_base::panics::caught;
use schedlab_base::units::{Units, counted, duration};
use schedlab_formats::input::{Ids, Loaded};
use schedlab_generators::Recipe;
use serde_json::{Map, Value};

use super::generator::{Generator, InstanceRequest, plain_text};
use super::generator_program::{GeneratorProcesses, GeneratorProgram};

pub enum FamilySetting {
    BuiltIn(Recipe),
    Own {
        family: Arc<OwnFamily>,
        parameters: Map<String, Value>,
    },
}

pub struct OwnFamily {
    pub(super) name: String,
    /// The first value of each parameter that its `[[generators]]` table lists.
    pub(super) defaults: Map<String, Value>,
    pub(super) maker: Maker,
}

pub(super) enum Maker {
    Rust(Arc<dyn Generator>),
    Program(Box<GeneratorProgram>),
    /// It cannot be called from here, for the reason given.
    Absent(&'static str),
}

impl FamilySetting {
    pub fn family(&self) -> &str {
        match self {
            Self::BuiltIn(recipe) => recipe.family().name(),
            Self::Own { family, .. } => &family.name,
        }
    }

    /// Its parameters, unless the family is built in.
    pub fn own_parameters(&self) -> Option<&Map<String, Value>> {
        match self {
            Self::BuiltIn(_) => None,
            Self::Own { parameters, .. } => Some(parameters),
        }
    }

    /// Such as `load=1.2 z=50`. A built-in family's parameters are left out at their defaults, so that one
    /// added in a later release changes no seed.
    pub fn text(&self) -> String {
        let mut settings: Vec<String> = match self {
            Self::BuiltIn(recipe) => recipe
                .settings()
                .filter(|(parameter, value)| *value != parameter.default)
                .map(|(parameter, value)| format!("{}={value}", parameter.name))
                .collect(),
            Self::Own { parameters, .. } => parameters
                .iter()
                .map(|(name, value)| format!("{name}={}", plain_text(value)))
                .collect(),
        };
        settings.sort();
        settings.join(" ")
    }

    /// The instance of `n` jobs for `seed`, or why there is none.
    pub fn generate(
        &self,
        n: usize,
        seed: u64,
        processes: &GeneratorProcesses,
    ) -> Result<Loaded, String> {
        let unnamed = |instance| {
            Loaded::new(
                self.family().to_owned(),
                instance,
                Ids::default(),
                Units::default(),
            )
        };
        let (family, parameters) = match self {
            Self::BuiltIn(recipe) => {
                let instance = recipe.generate(n, seed);
                return instance.map(unnamed).map_err(|cause| cause.to_string());
            }
            Self::Own { family, parameters } => (family, parameters.clone()),
        };
        let request = InstanceRequest {
            n,
            seed,
            parameters,
        };
        let loaded = match &family.maker {
            Maker::Rust(generator) => unnamed(call(Arc::clone(generator), request)?),
            Maker::Program(program) => program.generate(&family.name, &request, processes)?,
            Maker::Absent(cause) => return Err((*cause).to_owned()),
        };
        match loaded.instance.jobs().len() {
            count if count == n => Ok(loaded),
            count => Err(format!(
                "it gave {} where {n} were asked for",
                counted(count, "job")
            )),
        }
    }
}

/// Calls it on a thread of its own, which is left behind if it hangs.
fn call(generator: Arc<dyn Generator>, request: InstanceRequest) -> Result<Instance, String> {
    let limit = generator.time_limit();
    let (sender, receiver) = mpsc::channel();
    let work = move || {
        let made = caught(|| {
            generator
                .generate(&request)
                .map_err(|cause| cause.to_string())
        });
        let made = made.unwrap_or_else(|message| Err(format!("it panicked: {message}")));
        // Nobody listens once the time is up.
        let _ = sender.send(made);
    };
    let started = std::thread::Builder::new().spawn(work);
    started.map_err(|cause| format!("cannot start a thread: {cause}"))?;
    receiver.recv_timeout(limit).unwrap_or_else(|_| {
        let limit = duration(limit.as_secs_f64());
        Err(format!(
            "it gave no jobs within its `time_limit` of {limit}"
        ))
    })
}
