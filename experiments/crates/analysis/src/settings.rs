//! The families and settings of a study, and what the report calls them.

use std::collections::{BTreeSet, HashMap};

use schedlab::{Cost, Objective};
use schedlab_generators::Value;
use schedlab_results::tables::record::{FILE_FAMILY, InstanceRow};

/// Instances that may be averaged: of one objective, and of one label or else one generator.
///
/// Each value of a generator's parameter that is a word makes a family of its own, since such a parameter
/// picks another kind of instance.
pub struct Family {
    pub name: Name,
    pub objective: Objective,
}

/// A family with a value for each parameter, at any size.
pub struct Setting {
    pub family: usize,
    pub name: Name,
    pub label: Option<String>,
    /// The generator's name, or `file`.
    pub source: String,
    /// The parameters that differ from their defaults, or the flags for reading.
    pub changed: String,
    pub objective: Objective,
    assignments: Vec<Assignment>,
}

#[derive(Default)]
pub struct Name {
    /// Such as `perturbed noise=20`. It names every parameter that the study varies, even at its default.
    pub shown: String,
    /// For file names. It leaves defaults out, so that it stays the same when a sweep is added.
    pub stem: String,
}

/// A parameter of a generator, built in or the user's own, with its value.
struct Assignment {
    name: String,
    text: String,
    /// `None` for a word.
    number: Option<f64>,
    is_default: bool,
}

fn assignments(row: &InstanceRow) -> Vec<Assignment> {
    let Some(recipe) = row.recipe() else {
        let own = row.parameters.iter().map(|(name, value)| Assignment {
            name: name.clone(),
            text: value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned),
            number: value.as_f64(),
            is_default: false,
        });
        return own.collect();
    };
    let built_in = recipe.settings().map(|(parameter, value)| Assignment {
        name: parameter.name.to_owned(),
        text: value.to_string(),
        number: match value {
            Value::Integer(whole) => Some(whole as f64),
            Value::Real(real) => Some(real),
            _ => None,
        },
        is_default: value == parameter.default,
    });
    built_in.collect()
}

impl Setting {
    /// The parameters that are numbers.
    pub fn numbers(&self) -> impl Iterator<Item = (&str, f64)> {
        let assignments = self.assignments.iter();
        assignments.filter_map(|assignment| Some((assignment.name.as_str(), assignment.number?)))
    }

    pub fn is_file(&self) -> bool {
        self.source == FILE_FAMILY
    }

    /// What its family's name starts with.
    fn title(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.source)
    }

    fn splits_family(&self, assignment: &Assignment) -> bool {
        assignment.number.is_none() && self.label.is_none()
    }
}

/// Collects the settings while the tables are read. Their names depend on all of them.
#[derive(Default)]
pub(crate) struct Catalogue {
    places: HashMap<(String, Objective), usize>,
    /// The place of each family, by the stem of its name.
    families: HashMap<String, usize>,
    settings: Vec<Setting>,
}

/// Each title with each of its parameters that takes several values.
type Varied = BTreeSet<(String, String)>;

/// Stands in [`Varied`] for the generator, of which a label may have several.
const SOURCE: &str = "";

impl Catalogue {
    pub(crate) fn setting_of(&mut self, row: &InstanceRow) -> (usize, &Setting) {
        let text = format!(
            "{:?} {} {} {:?}",
            row.label, row.family, row.settings, row.parameters
        );
        let place = *self
            .places
            .entry((text, row.objective()))
            .or_insert(self.settings.len());
        if place == self.settings.len() {
            let mut setting = Setting {
                family: 0,
                name: Name::default(),
                label: row.label.clone(),
                source: row.family.clone(),
                changed: row.settings.clone(),
                objective: row.objective(),
                assignments: assignments(row),
            };
            let stem = self.family_name(&setting, &Varied::new()).stem;
            let next = self.families.len();
            setting.family = *self.families.entry(stem).or_insert(next);
            self.settings.push(setting);
        }
        (place, &self.settings[place])
    }

    pub(crate) fn finish(mut self) -> (Vec<Family>, Vec<Setting>) {
        let varied = self.varied();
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
            if varied.contains(&(setting.title().to_owned(), SOURCE.to_owned())) {
                name.shown += &format!(" {}", setting.source);
                name.stem += &format!(" {}", setting.source);
            }
            for assignment in &setting.assignments {
                if !setting.splits_family(assignment) {
                    name.add(setting, assignment, &varied);
                }
            }
            self.settings[place].name = name;
        }
        (families, self.settings)
    }

    fn varied(&self) -> Varied {
        let mut first_values = HashMap::new();
        let mut varied = Varied::new();
        for setting in &self.settings {
            let assignments = setting.assignments.iter();
            let values = assignments.map(|assignment| (assignment.name.as_str(), &assignment.text));
            for (name, value) in values.chain([(SOURCE, &setting.source)]) {
                if *first_values.entry((setting.title(), name)).or_insert(value) != value {
                    varied.insert((setting.title().to_owned(), name.to_owned()));
                }
            }
        }
        varied
    }

    /// It names the objective only where that is not the study's first.
    fn family_name(&self, setting: &Setting, varied: &Varied) -> Name {
        let first = self.settings.first().unwrap_or(setting).objective;
        let suffix = match setting.objective.chosen_cost() {
            _ if setting.objective == first => String::new(),
            Some(cost) if cost != Cost::Lateness || first.chosen_cost().is_some() => {
                format!(" ({})", cost.name())
            }
            _ => format!(" ({})", setting.objective),
        };
        let mut name = Name {
            shown: setting.title().to_owned(),
            stem: setting.title().to_owned(),
        };
        for assignment in &setting.assignments {
            if setting.splits_family(assignment) {
                name.add(setting, assignment, varied);
            }
        }
        name.shown += &suffix;
        name.stem += &suffix;
        name
    }
}

impl Name {
    fn add(&mut self, setting: &Setting, assignment: &Assignment, varied: &Varied) {
        let Assignment {
            name,
            text,
            is_default,
            ..
        } = assignment;
        // A label already stands for what all its settings share.
        let is_notable = !is_default && setting.label.is_none();
        if is_notable || varied.contains(&(setting.title().to_owned(), name.clone())) {
            self.shown += &format!(" {name}={text}");
        }
        if !is_default {
            self.stem += &match assignment.number {
                Some(_) => format!(" {name}={text}"),
                None => format!(" {text}"),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the families, and those of the settings.
    fn names(rows: &[InstanceRow]) -> (Vec<String>, Vec<String>) {
        let mut catalogue = Catalogue::default();
        for row in rows {
            catalogue.setting_of(row);
        }
        let (families, settings) = catalogue.finish();
        (
            families
                .into_iter()
                .map(|family| family.name.shown)
                .collect(),
            settings
                .into_iter()
                .map(|setting| setting.name.shown)
                .collect(),
        )
    }

    fn row(label: Option<&str>, family: &str, settings: &str) -> InstanceRow {
        InstanceRow {
            label: label.map(str::to_owned),
            family: family.to_owned(),
            settings: settings.to_owned(),
            objective: Objective::Lmax,
            ..InstanceRow::default()
        }
    }

    #[test]
    fn a_label_is_a_family() {
        let (families, settings) = names(&[
            row(Some("training"), "perturbed", "noise=7"),
            row(Some("test"), "perturbed", "noise=7"),
            row(Some("test"), "file", ""),
            row(None, "perturbed", "noise=7"),
        ]);
        assert_eq!(families, ["training", "test", "perturbed"]);
        assert_eq!(
            settings,
            [
                "training",
                "test perturbed",
                "test file",
                "perturbed noise=7"
            ]
        );
    }

    #[test]
    fn the_words_of_an_own_generator_make_families_and_its_numbers_make_settings() {
        let own = |kind: &str, tau: f64| {
            let mut row = row(None, "tight", "");
            row.parameters.insert("kind".to_owned(), kind.into());
            row.parameters.insert("tau".to_owned(), tau.into());
            row
        };
        let (families, settings) = names(&[own("a", 0.2), own("a", 0.5), own("b", 0.2)]);
        assert_eq!(families, ["tight kind=a", "tight kind=b"]);
        assert_eq!(settings[1], "tight kind=a tau=0.5");
    }
}
