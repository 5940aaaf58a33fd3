//! The shell command that repeats a run.

use schedlab::Cost;
use toml::{Table, Value};

use schedlab_analysis::results::{Results, Run};
use schedlab_base::escape::shell;

const LIMITS: [&str; 3] = ["time_limit", "work_limit", "memory_limit"];

pub(crate) struct Commands<'a> {
    results: &'a Results,
    /// The study file, which alone knows the limits. It is not checked anew, as its files may be gone.
    study: Table,
}

impl<'a> Commands<'a> {
    pub(crate) fn new(results: &'a Results) -> Self {
        Self {
            results,
            study: results.manifest.study.parse().unwrap_or_default(),
        }
    }

    /// A built-in algorithm is run by `solve`, which needs no results folder, and any other by `replay`.
    pub(crate) fn repeat(&self, run: &Run) -> String {
        self.solve(run).unwrap_or_else(|| {
            format!(
                "schedlab replay {} {} {} --trial {}",
                operand(&self.results.folder.to_string_lossy()),
                shell(&self.results.case_of(run).id),
                shell(&self.results.algorithms[run.algorithm]),
                run.trial
            )
        })
    }

    fn solve(&self, run: &Run) -> Option<String> {
        let algorithm = schedlab::algorithms::by_name(&self.results.algorithms[run.algorithm])?;
        let case = self.results.case_of(run);
        let setting = self.results.setting_of(run);
        let mut command = match &case.file {
            Some(file) => format!("schedlab solve {} {}", operand(file), setting.changed)
                .trim_end()
                .to_owned(),
            None => {
                let changed = setting.changed.split_whitespace();
                format!(
                    "schedlab generate {} --n {} --seed {}{} | schedlab solve -",
                    shell(&setting.source),
                    case.n,
                    case.seed,
                    changed
                        .map(|changed| format!(" --set {changed}"))
                        .collect::<String>()
                )
            }
        };
        command += &format!(" --objective {}", setting.objective);
        if setting.objective.cost() != Cost::Lateness {
            command += &format!(" --cost {}", setting.objective.cost().name());
        }
        command += &format!(" --algorithm {}", algorithm.name());
        if let Some(seed) = run.solver_seed {
            command += &format!(" --seed {seed}");
        }
        Some(command + &self.limits(run)?)
    }

    /// The flags for the run's limits. `None` if the study's tables of instances leave them in doubt.
    fn limits(&self, run: &Run) -> Option<String> {
        let blocks = self
            .study
            .get("instances")?
            .as_array()?
            .iter()
            .filter_map(Value::as_table);
        let mut candidates = blocks
            .filter(|block| self.may_hold(block, run))
            .map(|block| self.flags(block));
        let first = candidates.next()?;
        candidates.all(|other| other == first).then_some(first)
    }

    fn value<'t>(&'t self, block: &'t Table, key: &str) -> Option<&'t Value> {
        block.get(key).or_else(|| self.study.get(key))
    }

    fn may_hold(&self, block: &Table, run: &Run) -> bool {
        let setting = self.results.setting_of(run);
        let allows = |key: &str, wanted: Value| match self.value(block, key) {
            Some(Value::Array(values)) => values.contains(&wanted),
            Some(value) => *value == wanted,
            None => true,
        };
        block.contains_key("files") == setting.is_file()
            && allows("family", setting.source.as_str().into())
            && allows("n", (self.results.case_of(run).n as i64).into())
            && allows("objective", setting.objective.name().into())
            && allows(
                "algorithms",
                self.results.algorithms[run.algorithm].as_str().into(),
            )
    }

    fn flags(&self, block: &Table) -> String {
        let flag = |key: &&str| {
            let amount = match self.value(block, key)? {
                Value::Integer(whole) => whole.to_string(),
                Value::Float(real) if real.is_finite() => real.to_string(),
                _ => return None,
            };
            Some(format!(" --{} {amount}", key.replace('_', "-")))
        };
        let mut flags: String = LIMITS.iter().filter_map(flag).collect();
        if ["time_limit", "work_limit"]
            .iter()
            .all(|key| self.value(block, key).is_none())
        {
            flags += &format!(
                " --time-limit {}",
                schedlab_results::tables::manifest::DEFAULT_TIME_LIMIT.as_secs_f64()
            );
        }
        flags
    }
}

/// A path that no command mistakes for a flag.
fn operand(path: &str) -> String {
    shell(&if path.starts_with('-') {
        format!("./{path}")
    } else {
        path.to_owned()
    })
}
