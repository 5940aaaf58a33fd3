//! Small seeded instances of a family, with the parameters that the user left open varied.

use std::ops::RangeInclusive;

use schedlab::{Instance, Job};
use schedlab_generators::{Domain, Family, Parameter, Value};

use schedlab_base::key::Key;

#[derive(Clone)]
pub struct Sampler {
    pub families: Vec<&'static Family>,
    pub fixed: Vec<(String, String)>,
    pub sizes: RangeInclusive<usize>,
    pub seed: u64,
}

impl Sampler {
    /// A number below `bound` that depends only on the seed, the trial and its purpose.
    pub fn draw(&self, trial: u64, purpose: &str, bound: u64) -> u64 {
        Key::of(&[
            &self.seed.to_le_bytes(),
            &trial.to_le_bytes(),
            purpose.as_bytes(),
        ])
        .leading_bits(64)
            % bound
    }

    pub fn instance(&self, trial: u64) -> Option<Instance> {
        let family = self.families[(trial % self.families.len() as u64) as usize];
        let is_open = |parameter: &&Parameter| {
            !self
                .fixed
                .iter()
                .any(|(name, _)| name.eq_ignore_ascii_case(parameter.name))
        };
        let varied = family.parameters().iter().filter(is_open);
        let varied: Vec<(&str, String)> = varied
            .map(|parameter| (parameter.name, self.value(trial, parameter)))
            .collect();
        let fixed = self
            .fixed
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()));
        let recipe = family
            .recipe(fixed.chain(varied.iter().map(|(name, value)| (*name, value.as_str()))))
            .ok()?;
        let n = self.sizes.start()
            + self.draw(trial, "n", self.sizes.clone().count().max(1) as u64) as usize;
        let instance = recipe
            .generate(n, self.draw(trial, "seed", u64::MAX))
            .ok()?;
        let stays = |rough: &Instance| family.area().is_none_or(|area| area.contains(rough));
        Some(
            self.roughened(trial, &instance)
                .filter(stays)
                .unwrap_or(instance),
        )
    }

    /// Around the default and well below it: small numbers make ties, and ties break proofs.
    fn value(&self, trial: u64, parameter: &Parameter) -> String {
        let pick = |count: usize| self.draw(trial, parameter.name, count as u64) as usize;
        match (parameter.domain, parameter.default) {
            (Domain::Integer(least, most), Value::Integer(usual)) => {
                [usual, usual, usual / 3, usual / 8, 2 * usual, usual + 1][pick(6)]
                    .clamp(least, most)
                    .to_string()
            }
            (Domain::Real(least, most), Value::Real(usual)) => {
                let factor = [1.0, 1.0, 0.0, 0.5, 0.75, 1.25, 2.0, 4.0][pick(8)];
                (usual * factor).clamp(least, most).to_string()
            }
            (Domain::Word(words), _) if pick(16) < words.len() => words[pick(16)].to_owned(),
            (_, usual) => usual.to_string(),
        }
    }

    /// One instance in four is coarsened and moved back in time, for zeros and negative values.
    fn roughened(&self, trial: u64, instance: &Instance) -> Option<Instance> {
        let divisor = *[2, 3, 5, 10].get(self.draw(trial, "roughness", 16) as usize)?;
        let rough = |&job: &Job| {
            let mut rough = job;
            rough.release = job.release / divisor - divisor;
            rough.processing = job.processing / divisor;
            rough.due = rough.release
                + rough.processing
                + (job.due - job.release - job.processing) / divisor;
            rough
        };
        Instance::new(instance.jobs().iter().map(rough).collect()).ok()
    }
}
