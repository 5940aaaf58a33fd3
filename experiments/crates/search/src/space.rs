//! The instances that a search may visit, and the seeded draws among them.

use std::ops::RangeInclusive;

use schedlab::{Instance, Job};
use schedlab_base::error::Result;
use schedlab_base::key::Key;
use schedlab_generators::{Domain, Family, Parameter, Value};

use crate::assumptions::Assumptions;
use crate::mix;
use crate::random::Random;

/// A family's assumptions are what so many of its instances have in common.
const DRAWS_FOR_ASSUMPTIONS: u64 = 100;

/// Where the drawn instances come from.
#[derive(Clone, Default)]
pub enum Source<'a> {
    /// Instances of no family, with many ties and zeros.
    #[default]
    Mix,
    /// A built-in family, with the parameters that are not to be varied.
    Family(&'static Family, Vec<(String, String)>),
    /// The same for several families in turn. One instance in four is made rough: it keeps its family's
    /// area, but gets zeros and negative times.
    Roughened(Vec<&'static Family>, Vec<(String, String)>),
    /// A user's family, as a function of the number of jobs and a seed.
    Own {
        name: String,
        generate: &'a (dyn Fn(usize, u64) -> Result<Instance> + Sync),
    },
}

impl Source<'_> {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Mix => "a mix with ties and zeros".to_owned(),
            Self::Family(family, _) => family.name().to_owned(),
            Self::Roughened(families, _) => {
                let names: Vec<&str> = families.iter().map(|family| family.name()).collect();
                names.join(", ")
            }
            Self::Own { name, .. } => name.clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Space<'a> {
    pub source: Source<'a>,
    pub sizes: RangeInclusive<usize>,
    pub assumptions: Assumptions,
    pub seed: u64,
}

impl Space<'_> {
    /// A number below `bound` that depends only on the seed, the trial and its purpose.
    pub(crate) fn draw(&self, trial: u64, purpose: &str, bound: u64) -> u64 {
        let key = Key::of(&[
            &self.seed.to_le_bytes(),
            &trial.to_le_bytes(),
            purpose.as_bytes(),
        ]);
        key.leading_bits(64) % bound
    }

    pub(crate) fn with_size(&self, size: usize) -> Self {
        Self {
            sizes: size..=size,
            ..self.clone()
        }
    }

    /// `None` if the instance of this trial breaks the assumptions. Only a user's family can fail.
    pub(crate) fn instance(&self, trial: u64) -> Result<Option<Instance>> {
        let size_count = self.sizes.clone().count() as u64;
        let size = self.sizes.start() + self.draw(trial, "n", size_count) as usize;
        let seed = self.draw(trial, "seed", u64::MAX);
        let generated = |family: &'static Family, fixed: &[(String, String)]| {
            let settings = self.settings(trial, family, fixed);
            let settings = settings
                .iter()
                .map(|(name, value)| (name.as_str(), value.as_str()));
            family.recipe(settings).ok()?.generate(size, seed).ok()
        };
        let instance = match &self.source {
            Source::Mix => mix::instance(size, &self.assumptions, &mut Random::new(seed)),
            Source::Family(family, fixed) => generated(family, fixed),
            Source::Roughened(families, fixed) => {
                let family = families[(trial % families.len() as u64) as usize];
                let stays =
                    |rough: &Instance| family.area().is_none_or(|area| area.contains(rough));
                generated(family, fixed)
                    .map(|plain| self.roughened(trial, &plain).filter(stays).unwrap_or(plain))
            }
            // Many generators take no seed beyond 32 bits.
            Source::Own { generate, .. } => Some(generate(size, seed >> 33)?),
        };
        Ok(instance.filter(|instance| self.assumptions.hold_for(instance)))
    }

    /// What a changed instance must keep to pass for one of this space, as `member` does.
    pub(crate) fn assumptions_to_keep(&self, member: Option<&Instance>) -> Result<Assumptions> {
        let mut members = Vec::new();
        if matches!(self.source, Source::Family(..) | Source::Own { .. }) {
            members.extend(member.cloned());
            for trial in 0..DRAWS_FOR_ASSUMPTIONS {
                members.extend(self.instance(trial)?);
            }
        }
        if members.is_empty() {
            return Ok(self.assumptions.clone());
        }
        Ok(Assumptions::shared_by(&members))
    }

    /// The `fixed` parameters, and a value for each of the others.
    fn settings(
        &self,
        trial: u64,
        family: &Family,
        fixed: &[(String, String)],
    ) -> Vec<(String, String)> {
        let is_open = |parameter: &&Parameter| {
            let mut names = fixed.iter().map(|(name, _)| name.trim());
            !names.any(|name| name.eq_ignore_ascii_case(parameter.name))
        };
        let open = family.parameters().iter().filter(is_open);
        let varied =
            open.map(|parameter| (parameter.name.to_owned(), self.value(trial, parameter)));
        fixed.iter().cloned().chain(varied).collect()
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

    /// One instance in four is coarsened and moved back in time.
    fn roughened(&self, trial: u64, instance: &Instance) -> Option<Instance> {
        let divisor = *[2, 3, 5, 10].get(self.draw(trial, "roughness", 16) as usize)?;
        let rough = |&job: &Job| {
            let slack = (job.due - job.release - job.processing) / divisor;
            let mut rough = job;
            rough.release = job.release / divisor - divisor;
            rough.processing = job.processing / divisor;
            rough.due = rough.release + rough.processing + slack;
            rough
        };
        // The machine's start moves with the releases.
        Instance::new(instance.jobs().iter().map(rough).collect()).ok()
    }
}
