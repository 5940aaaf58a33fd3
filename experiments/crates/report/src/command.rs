//! The shell command that repeats a run.

use schedlab::Cost;
use toml::{Table, Value};

use schedlab_analysis::results::{Results, Run};
use schedlab_base::escape::shell;

use crate::study_file::StudyFile;

const LIMITS: [&str; 3] = ["time_limit", "work_limit", "memory_limit"];
/// A study with one of these is repeated by `replay`, which knows what they mean for each run.
const LIMITS_OF_STUDIES: [&str; 2] = ["evaluation_limit", "time_limit_per_job"];

pub(crate) struct Commands<'a> {
    results: &'a Results,
    study: StudyFile,
}

impl<'a> Commands<'a> {
    pub(crate) fn new(results: &'a Results) -> Self {
        Self {
            results,
            study: StudyFile::of(results),
        }
    }

    /// What is built in is run by `generate` and `solve`, which need no results folder, and all else by `replay`.
    pub(crate) fn repeat(&self, run: &Run) -> String {
        self.solve(run).unwrap_or_else(|| {
            format!(
                "schedlab replay {} {} {} --trial {}",
                operand(&self.results.folder.to_string_lossy()),
                shell(self.results.case_of(run).id()),
                shell(self.results.algorithm_of(run)),
                run.trial()
            )
        })
    }

    fn solve(&self, run: &Run) -> Option<String> {
        let algorithm = schedlab::algorithms::by_name(self.results.algorithm_of(run))?;
        let case = self.results.case_of(run);
        let setting = self.results.setting_of(run);
        let mut command = match case.file() {
            Some(file) => format!("schedlab solve {} {}", operand(file), setting.changed)
                .trim_end()
                .to_owned(),
            None => {
                let changed = setting.changed.split_whitespace();
                format!(
                    "schedlab generate {} --n {} --seed {}{} | schedlab solve -",
                    schedlab_generators::by_name(&setting.source)?.name(),
                    case.n(),
                    case.seed()?,
                    changed
                        .map(|changed| format!(" --set {changed}"))
                        .collect::<String>()
                )
            }
        };
        command += &format!(" --objective {}", setting.objective);
        if let Some(cost) = setting
            .objective
            .chosen_cost()
            .filter(|&cost| cost != Cost::Lateness)
        {
            command += &format!(" --cost {}", cost.name());
        }
        command += &format!(" --algorithm {}", algorithm.name());
        if let Some(seed) = run.solver_seed() {
            command += &format!(" --seed {seed}");
        }
        Some(command + &self.limits(run)?)
    }

    /// The flags for the run's limits. `None` if the study's tables of instances leave them in doubt.
    fn limits(&self, run: &Run) -> Option<String> {
        if LIMITS_OF_STUDIES.iter().any(|key| self.study.sets(key)) {
            return None;
        }
        let blocks = self
            .study
            .blocks()
            .filter(|block| self.may_hold(block, run));
        let mut candidates = blocks.map(|block| self.flags(block));
        let first = candidates.next()?;
        candidates.all(|other| other == first).then_some(first)
    }

    fn may_hold(&self, block: &Table, run: &Run) -> bool {
        let setting = self.results.setting_of(run);
        let allows = |key: &str, wanted: Value| match self.study.value(block, key) {
            Some(Value::Array(values)) => values.contains(&wanted),
            Some(value) => *value == wanted,
            None => true,
        };
        block.contains_key("files") == setting.is_file()
            && block.get("label").and_then(Value::as_str) == setting.label.as_deref()
            && allows("family", setting.source.as_str().into())
            && allows("n", (self.results.case_of(run).n() as i64).into())
            && allows("objective", setting.objective.name().into())
            && allows("algorithms", self.results.algorithm_of(run).into())
    }

    fn flags(&self, block: &Table) -> String {
        let flag = |key: &&str| {
            let amount = match self.study.value(block, key)? {
                Value::Integer(whole) => whole.to_string(),
                Value::Float(real) if real.is_finite() => real.to_string(),
                _ => return None,
            };
            Some(format!(" --{} {amount}", key.replace('_', "-")))
        };
        let mut flags: String = LIMITS.iter().filter_map(flag).collect();
        if ["time_limit", "work_limit"]
            .iter()
            .all(|key| self.study.value(block, key).is_none())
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
