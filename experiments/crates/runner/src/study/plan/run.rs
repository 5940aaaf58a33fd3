//! One run of a solver, as it is made on each instance of a cell.

use std::sync::Arc;
use std::time::Duration;

use schedlab::Options;
use schedlab_base::key::Key;

use crate::study::block::Block;
use crate::study::solver::Solver;

#[derive(Clone)]
pub struct Run {
    pub solver: Arc<Solver>,
    pub options: Options,
    pub trial: u32,
    /// In bytes, if the solver is a program and the study sets a limit.
    pub program_memory_limit: Option<u64>,
    /// The time for a certificate, if the study asks for them and the solver is trusted with proofs.
    pub certify_limit: Option<Duration>,
    /// It is made on this many of the cell's instances.
    pub(super) repetitions: u64,
    /// Of the solver, its version, the limits and the trial.
    pub(super) identity: Key,
}

impl Run {
    /// The trials of `solver` on this table's instances of `n` jobs.
    pub(super) fn trials(solver: &Arc<Solver>, block: &Block, n: usize) -> Vec<Self> {
        let options = block.options_for(solver, n);
        let is_limited_program = block.has_memory_limit && solver.algorithm().is_none();
        // Frozen: the runs of the first release keep their keys.
        let mut limits = format!(
            "{} {} {} {}",
            options.time_limit.unwrap_or_default().as_nanos(),
            options.work_limit.unwrap_or(0),
            options.memory_limit,
            options.keep_orders
        );
        // Written out, the default value binds a program; left out, it does not.
        if is_limited_program && options.memory_limit == Options::default().memory_limit {
            limits.push_str(" binding");
        }
        if let Some(evaluations) = options.evaluation_limit {
            limits.push_str(&format!(" evaluations={evaluations}"));
        }
        let of_solver = Key::of(&[
            solver.name().as_bytes(),
            solver.version().as_bytes(),
            limits.as_bytes(),
        ]);
        let run = |trial: u32| Self {
            solver: Arc::clone(solver),
            options: options.clone(),
            trial,
            program_memory_limit: is_limited_program.then_some(options.memory_limit as u64),
            certify_limit: block.certify_limit.filter(|_| solver.is_built_in()),
            repetitions: block.repetitions,
            identity: if solver.is_randomised() {
                let seed = block.seed.to_le_bytes();
                Key::of(&[of_solver.bytes(), &seed, &trial.to_le_bytes()])
            } else {
                of_solver
            },
        };
        (0..block.trials_of(solver)).map(run).collect()
    }

    pub fn key(&self, instance: Key) -> Key {
        Key::of(&[instance.bytes(), self.identity.bytes()])
    }

    /// The seed of a randomised solver, from [`super::Plan::seed_source`]. It is positive and below 2^31,
    /// which every generator accepts. Frozen: a study gives the same seeds for ever.
    pub fn seed(&self, source: Key) -> Option<u64> {
        self.solver.is_randomised().then(|| {
            let key = Key::of(&[source.bytes(), &self.trial.to_le_bytes()]);
            key.leading_bits(31).max(1)
        })
    }
}
