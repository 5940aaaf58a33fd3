//! The parameters of algorithms and of families, and their values.

use std::fmt;

use thiserror::Error;

/// A parameter's value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Integer(i64),
    /// A finite number.
    Real(f64),
    /// One of a few names.
    Word(&'static str),
}

/// The one spelling of the value, which parses back to it.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(formatter),
            Self::Real(value) => value.fmt(formatter),
            Self::Word(value) => value.fmt(formatter),
        }
    }
}

/// The values that a parameter takes. Bounds are inclusive.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Domain {
    /// Whole numbers between two bounds.
    Integer(i64, i64),
    /// Numbers between two bounds.
    Real(f64, f64),
    /// These names.
    Word(&'static [&'static str]),
}

impl Domain {
    fn parse(self, text: &str) -> Option<Value> {
        let text = text.trim();
        match self {
            Self::Integer(least, most) => {
                let whole = text.strip_suffix(".0").unwrap_or(text).parse().ok()?;
                (least..=most)
                    .contains(&whole)
                    .then_some(Value::Integer(whole))
            }
            Self::Real(least, most) => {
                let real: f64 = text.parse().ok()?;
                // Adding zero turns -0 into 0, so that one value has one spelling.
                (least..=most)
                    .contains(&real)
                    .then_some(Value::Real(real + 0.0))
            }
            Self::Word(words) => words
                .iter()
                .find(|word| **word == text)
                .map(|word| Value::Word(word)),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(least, most) => {
                write!(formatter, "a whole number from {least} to {most}")
            }
            Self::Real(least, most) => write!(formatter, "a number from {least} to {most}"),
            Self::Word(words) => write!(formatter, "one of {}", words.join(", ")),
        }
    }
}

/// One parameter of an algorithm or a family. A name has the same kind of value wherever it is used.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in `--set` and in studies, matched in any letter case.
    pub name: &'static str,
    /// What it does.
    pub summary: &'static str,
    /// The values that it takes.
    pub domain: Domain,
    /// Its value unless set.
    pub default: Value,
}

impl Parameter {
    /// A whole number within `range`.
    pub const fn integer(
        name: &'static str,
        default: i64,
        range: [i64; 2],
        summary: &'static str,
    ) -> Self {
        Self {
            name,
            summary,
            domain: Domain::Integer(range[0], range[1]),
            default: Value::Integer(default),
        }
    }

    /// A number within `range`.
    pub const fn real(
        name: &'static str,
        default: f64,
        range: [f64; 2],
        summary: &'static str,
    ) -> Self {
        Self {
            name,
            summary,
            domain: Domain::Real(range[0], range[1]),
            default: Value::Real(default),
        }
    }

    /// One of `words`. The first is the default.
    pub const fn word(
        name: &'static str,
        words: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        Self {
            name,
            summary,
            domain: Domain::Word(words),
            default: Value::Word(words[0]),
        }
    }
}

/// Why texts do not make [`Settings`].
#[derive(Clone, Debug, PartialEq, Error)]
pub enum SettingError {
    /// No parameter has this name.
    #[error("there is no parameter `{0}`")]
    Unknown(String),
    /// A parameter was set twice.
    #[error("`{0}` is set twice")]
    Repeated(&'static str),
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
}

/// A value for each of some parameters. Any other parameter has its default.
///
/// ```
/// use schedlab::{Parameter, Settings};
///
/// const SIZE: Parameter = Parameter::integer("size", 64, [2, 1000], "The size of the population.");
/// assert_eq!(Settings::parse(&[SIZE], [("size", "20")])?.integer(&SIZE), 20);
/// assert_eq!(Settings::default().integer(&SIZE), 64);
/// # Ok::<(), schedlab::SettingError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    parameters: &'static [Parameter],
    values: Vec<Value>,
}

/// No domain holds a NaN.
impl Eq for Settings {}

impl Settings {
    /// Sets some of `parameters` from `(name, value)` texts; the others keep their defaults.
    pub fn parse<'a>(
        parameters: &'static [Parameter],
        texts: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, SettingError> {
        let mut given = vec![None; parameters.len()];
        for (name, text) in texts {
            let place = parameters
                .iter()
                .position(|known| known.name.eq_ignore_ascii_case(name.trim()))
                .ok_or_else(|| SettingError::Unknown(name.to_owned()))?;
            let Parameter { name, domain, .. } = parameters[place];
            let value = domain.parse(text).ok_or_else(|| SettingError::BadValue {
                name,
                domain,
                text: text.to_owned(),
            })?;
            if given[place].replace(value).is_some() {
                return Err(SettingError::Repeated(name));
            }
        }
        let values = given
            .iter()
            .zip(parameters)
            .map(|(value, known)| value.unwrap_or(known.default))
            .collect();
        Ok(Self { parameters, values })
    }

    /// Every parameter that was given to [`Settings::parse`], with its value or its default.
    pub fn iter(&self) -> impl Iterator<Item = (&'static Parameter, Value)> + '_ {
        self.parameters.iter().zip(self.values.iter().copied())
    }

    /// The value of a parameter made by [`Parameter::integer`]. Panics for another kind.
    pub fn integer(&self, parameter: &Parameter) -> i64 {
        match self.value(parameter) {
            Value::Integer(value) => value,
            _ => panic!("`{}` is not a whole number", parameter.name),
        }
    }

    /// The value of a parameter made by [`Parameter::real`]. Panics for another kind.
    pub fn real(&self, parameter: &Parameter) -> f64 {
        match self.value(parameter) {
            Value::Real(value) => value,
            _ => panic!("`{}` is not a real number", parameter.name),
        }
    }

    /// The value of a parameter made by [`Parameter::word`]. Panics for another kind.
    pub fn word(&self, parameter: &Parameter) -> &'static str {
        match self.value(parameter) {
            Value::Word(value) => value,
            _ => panic!("`{}` is not a word", parameter.name),
        }
    }

    fn value(&self, wanted: &Parameter) -> Value {
        self.iter()
            .find(|(parameter, _)| parameter.name == wanted.name)
            .map_or(wanted.default, |(_, value)| value)
    }
}
