//! A family, and a family with its parameters set.

use schedlab::areas::Area;
use schedlab::{Instance, InstanceError, Job, MAX_JOBS, SettingError, Settings};
use thiserror::Error;

use crate::draw::Draw;
use crate::{Domain, Parameter, Value};

/// Why no instance was made.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The family has no parameter of this name.
    #[error("{family} has no parameter `{name}`")]
    UnknownParameter {
        /// The family.
        family: &'static str,
        /// The name as given.
        name: String,
    },
    /// A parameter was set twice.
    #[error("`{0}` is set twice")]
    RepeatedParameter(&'static str),
    /// A value is outside its parameter's domain.
    #[error("`{name}` must be {domain}, not `{text}`")]
    BadValue {
        /// The parameter.
        name: &'static str,
        /// What it takes.
        domain: Domain,
        /// The value as given.
        text: String,
    },
    /// The number of jobs is out of range.
    #[error("n must be from 1 to {MAX_JOBS}, not {0}")]
    BadSize(usize),
    /// The parameters lead to times that are too large at this size.
    #[error("these parameters give no valid instance at this size: {0}")]
    Instance(#[from] InstanceError),
}

/// A seeded family of instances.
#[derive(Debug)]
pub struct Family {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) parameters: &'static [Parameter],
    pub(crate) area: Option<Area>,
    pub(crate) make: fn(usize, &Settings, &mut Draw) -> Vec<Job>,
}

impl Family {
    /// Its name on the command line and in studies.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One sentence on its instances.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its parameters.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    /// The area that all its instances lie in, whatever the parameters.
    pub fn area(&self) -> Option<Area> {
        self.area
    }

    /// Sets parameters from `(name, value)` texts; the others keep their defaults.
    pub fn recipe<'a>(
        &'static self,
        settings: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Recipe, GenerateError> {
        let settings = Settings::parse(self.parameters, settings).map_err(|error| match error {
            SettingError::Unknown(name) => GenerateError::UnknownParameter {
                family: self.name,
                name,
            },
            SettingError::Repeated(name) => GenerateError::RepeatedParameter(name),
            SettingError::BadValue { name, domain, text } => {
                GenerateError::BadValue { name, domain, text }
            }
        })?;
        Ok(Recipe {
            family: self,
            settings,
        })
    }
}

/// A family with a value for each of its parameters.
#[derive(Clone, Debug)]
pub struct Recipe {
    family: &'static Family,
    settings: Settings,
}

impl Recipe {
    /// The family.
    pub fn family(&self) -> &'static Family {
        self.family
    }

    /// Every parameter with its value, defaults included, in the family's order.
    pub fn settings(&self) -> impl Iterator<Item = (&'static Parameter, Value)> + '_ {
        self.settings.iter()
    }

    /// The instance of `n` jobs for `seed`. Its jobs come shuffled, so that input order tells nothing.
    pub fn generate(&self, n: usize, seed: u64) -> Result<Instance, GenerateError> {
        if !(1..=MAX_JOBS).contains(&n) {
            return Err(GenerateError::BadSize(n));
        }
        let mut draw = Draw::new(seed);
        let mut jobs = (self.family.make)(n, &self.settings, &mut draw);
        debug_assert_eq!(jobs.len(), n);
        draw.shuffle(&mut jobs);
        Ok(Instance::new(jobs)?)
    }
}
