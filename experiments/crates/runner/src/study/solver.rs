//! What a study runs: a built-in algorithm, a user's own in Rust, or a program.

use schedlab::{Algorithm, Options, SOURCE_VERSION, Settings};
use schedlab_base::names;

use super::program::{Program, file_key};

pub enum Solver {
    BuiltIn(&'static dyn Algorithm),
    /// A built-in algorithm with some of its parameters set.
    Tuned {
        algorithm: &'static dyn Algorithm,
        settings: Settings,
        point: GridPoint,
    },
    Own {
        algorithm: Box<dyn Algorithm>,
        version: String,
    },
    Program(Program),
    /// A program of a stored study that is not at hand.
    Absent {
        point: GridPoint,
        is_randomised: bool,
        cause: String,
    },
}

/// A solver's name with one value for each of the parameters that the study sets.
pub struct GridPoint {
    /// Such as `mine[heat=1,moves=swap]`.
    pub name: String,
    pub plain_name: String,
}

impl Solver {
    pub(super) fn own(algorithm: impl Algorithm + 'static) -> Self {
        let mut version = algorithm.version();
        // The default version names the library's sources, and so misses an edit to the user's own.
        if version == SOURCE_VERSION
            && let Ok(program) = std::env::current_exe()
            && let Some(build) = file_key(&program)
        {
            version = format!("{version}+{build}");
        }
        Self::Own {
            algorithm: Box::new(algorithm),
            version,
        }
    }

    /// `algorithm` with the parameters of these `(name, value)` texts.
    pub(super) fn tuned(
        algorithm: &'static dyn Algorithm,
        given: &[(&str, &str)],
    ) -> Result<Self, String> {
        if given.is_empty() {
            return Ok(Self::BuiltIn(algorithm));
        }
        let plain_name = algorithm.name();
        let settings = names::settings(algorithm, given.iter().copied())?;
        let is_given = |name: &str| {
            let mut names = given.iter().map(|(written, _)| written.trim());
            names.any(|written| written.eq_ignore_ascii_case(name))
        };
        let values = settings
            .iter()
            .filter(|(parameter, _)| is_given(parameter.name));
        let texts: Vec<String> = values
            .map(|(parameter, value)| format!("{}={value}", parameter.name))
            .collect();
        let point = GridPoint {
            name: format!("{plain_name}[{}]", texts.join(",")),
            plain_name: plain_name.to_owned(),
        };
        Ok(Self::Tuned {
            algorithm,
            settings,
            point,
        })
    }

    /// Its name in the tables.
    pub fn name(&self) -> &str {
        match self {
            Self::BuiltIn(algorithm) => algorithm.name(),
            Self::Own { algorithm, .. } => algorithm.name(),
            Self::Program(program) => &program.name,
            Self::Tuned { point, .. } | Self::Absent { point, .. } => &point.name,
        }
    }

    /// Its name without the parameters, which stands for the whole grid.
    pub fn plain_name(&self) -> &str {
        match self {
            Self::BuiltIn(_) | Self::Own { .. } => self.name(),
            Self::Program(program) => &program.solver_name,
            Self::Tuned { point, .. } | Self::Absent { point, .. } => &point.plain_name,
        }
    }

    /// The algorithm, if it runs within this process.
    pub fn algorithm(&self) -> Option<&dyn Algorithm> {
        match self {
            Self::BuiltIn(algorithm) | Self::Tuned { algorithm, .. } => Some(*algorithm),
            Self::Own { algorithm, .. } => Some(&**algorithm),
            Self::Program(_) | Self::Absent { .. } => None,
        }
    }

    /// Only these are trusted with a proof.
    pub fn is_built_in(&self) -> bool {
        matches!(self, Self::BuiltIn(_) | Self::Tuned { .. })
    }

    pub fn is_randomised(&self) -> bool {
        match self {
            Self::Program(program) => program.is_randomised,
            Self::Absent { is_randomised, .. } => *is_randomised,
            _ => self.algorithm().is_some_and(Algorithm::is_randomised),
        }
    }

    pub(super) fn counts_evaluations(&self) -> bool {
        self.algorithm().is_none_or(Algorithm::counts_evaluations)
    }

    /// `options` with the parameters that the algorithm is to read there.
    pub fn with_settings(&self, mut options: Options) -> Options {
        if let Self::Tuned { settings, .. } = self {
            options.settings = settings.clone();
        }
        options
    }

    /// Changes whenever the solver's results may.
    pub(super) fn version(&self) -> String {
        match self {
            Self::BuiltIn(algorithm) | Self::Tuned { algorithm, .. } => algorithm.version(),
            Self::Own { version, .. } => version.clone(),
            Self::Program(program) => program.version.to_string(),
            Self::Absent { .. } => String::new(),
        }
    }
}

/// One spelling for a name such as `mine[b=1, a=2]`, in whatever order it lists the parameters.
pub fn normal_name(name: &str) -> String {
    let Some((plain_name, mut settings)) = split_name(name) else {
        return name.to_owned();
    };
    settings.sort_unstable();
    let texts: Vec<String> = settings
        .iter()
        .map(|(name, value)| format!("{name}={value}"))
        .collect();
    format!("{plain_name}[{}]", texts.join(","))
}

/// The plain name and the `(name, value)` texts, if the name has parameters.
pub(super) fn split_name(name: &str) -> Option<(&str, Vec<(&str, &str)>)> {
    let (plain_name, list) = name.strip_suffix(']')?.rsplit_once('[')?;
    let settings = list.split(',').map(|setting| {
        let (name, value) = setting.split_once('=')?;
        Some((name.trim(), value))
    });
    Some((plain_name, settings.collect::<Option<_>>()?))
}
