//! The families and settings of a study, and what the report calls them.

use std::collections::{BTreeSet, HashMap};

use schedlab::{Cost, Objective};
use schedlab_generators::{Parameter, Value};

use schedlab_results::tables::record::{FILE_FAMILY, InstanceRow};

/// Instances that may be averaged: of one generator, one objective, and one value of each parameter that
/// is a word, since such a parameter picks another kind of instance.
pub struct Family {
    pub name: Name,
    pub objective: Objective,
}

/// A family with a value for each parameter, at any size.
pub struct Setting {
    pub family: usize,
    pub name: Name,
    /// The generator's name, or `file`.
    pub source: String,
    /// The parameters that differ from their defaults, or the flags for reading.
    pub changed: String,
    pub objective: Objective,
    parameters: Vec<(&'static Parameter, Value)>,
}

#[derive(Default)]
pub struct Name {
    /// Such as `perturbed noise=20`. It names every parameter that the study varies, even at its default.
    pub shown: String,
    /// For file names. It leaves defaults out, so that it stays the same when a sweep is added.
    pub stem: String,
}

impl Setting {
    /// The parameters that are numbers.
    pub fn numbers(&self) -> impl Iterator<Item = (&'static str, f64)> + '_ {
        self.parameters
            .iter()
            .filter_map(|&(parameter, value)| match value {
                Value::Integer(whole) => Some((parameter.name, whole as f64)),
                Value::Real(real) => Some((parameter.name, real)),
                _ => None,
            })
    }

    pub fn is_file(&self) -> bool {
        self.source == FILE_FAMILY
    }
}

/// Collects the settings while the tables are read. Their names depend on all of them.
#[derive(Default)]
pub struct Catalogue {
    places: HashMap<(String, Objective), usize>,
    stems: Vec<String>,
    settings: Vec<Setting>,
}

impl Catalogue {
    pub fn setting_of(&mut self, row: &InstanceRow) -> (usize, &Setting) {
        let key = (format!("{} {}", row.family, row.settings), row.objective());
        let place = *self.places.entry(key).or_insert(self.settings.len());
        if place == self.settings.len() {
            let recipe = row.recipe();
            let mut setting = Setting {
                family: 0,
                name: Name::default(),
                source: row.family.clone(),
                changed: row.settings.clone(),
                objective: row.objective(),
                parameters: recipe.iter().flat_map(|recipe| recipe.settings()).collect(),
            };
            let stem = self.family_name(&setting, &BTreeSet::new()).stem;
            setting.family = super::results::place_in(&mut self.stems, &stem);
            self.settings.push(setting);
        }
        (place, &self.settings[place])
    }

    pub fn finish(mut self) -> (Vec<Family>, Vec<Setting>) {
        let mut first_values = HashMap::new();
        let mut varied = BTreeSet::new();
        for setting in &self.settings {
            for &(parameter, value) in &setting.parameters {
                let key = (setting.source.clone(), parameter.name);
                if *first_values.entry(key.clone()).or_insert(value) != value {
                    varied.insert(key);
                }
            }
        }
        let mut families = Vec::new();
        for place in 0..self.settings.len() {
            let setting = &self.settings[place];
            if setting.family == families.len() {
                families.push(Family {
                    name: self.family_name(setting, &varied),
                    objective: setting.objective,
                });
            }
            let mut name = self.family_name(setting, &varied);
            name.add_parameters(setting, &varied, false);
            self.settings[place].name = name;
        }
        (families, self.settings)
    }

    /// It names the objective only where that is not the study's first.
    fn family_name(&self, setting: &Setting, varied: &Varied) -> Name {
        let first = self.settings.first().unwrap_or(setting).objective;
        let suffix = match setting.objective {
            objective if objective == first => String::new(),
            Objective::SumcFmax(cost)
                if cost != Cost::Lateness || matches!(first, Objective::SumcFmax(_)) =>
            {
                format!(" ({})", cost.name())
            }
            objective => format!(" ({objective})"),
        };
        let mut name = Name {
            shown: setting.source.clone(),
            stem: setting.source.clone(),
        };
        name.add_parameters(setting, varied, true);
        name.shown += &suffix;
        name.stem += &suffix;
        name
    }
}

/// Each generator's name with each of its parameters that takes several values.
type Varied = BTreeSet<(String, &'static str)>;

impl Name {
    /// Adds either the parameters that are words, or the others.
    fn add_parameters(&mut self, setting: &Setting, varied: &Varied, words: bool) {
        let parameters = setting.parameters.iter();
        for (parameter, value) in
            parameters.filter(|(_, value)| matches!(value, Value::Word(_)) == words)
        {
            let assignment = format!(" {}={value}", parameter.name);
            let is_changed = *value != parameter.default;
            if is_changed || varied.contains(&(setting.source.clone(), parameter.name)) {
                self.shown += &assignment;
            }
            if is_changed {
                self.stem += &if words {
                    format!(" {value}")
                } else {
                    assignment
                };
            }
        }
    }
}
