//! Proofs of optimality that anyone can check, for `lmax` and `lmax-cmax`.
//!
//! A front of k points is proved by its k orders and by k + 1 refutations of better values. [`prove`]
//! searches for the refutations once the answer is known. Only [`check`] has to be trusted, and it shares no
//! code with the prover or the algorithms. `docs/certificates.md` says why each rule is sound.
//!
//! [`prove_with_packings`] and [`check_with_packings`] know one more rule, [`Packing`], and so certify more.
//!
//! ```
//! use schedlab::certificate::{Claim, check, prove};
//! use schedlab::{Instance, Objective, Options, Problem, algorithms, solve};
//!
//! let instance = Instance::from_triples(&[(6, 1, 0), (0, 3, 2), (1, 5, 3)])?;
//! let problem = Problem::new(&instance, Objective::LmaxCmax)?;
//! let outcome = solve(algorithms::by_name("auto").unwrap(), &problem, &Options::default());
//!
//! let certificate = prove(&problem, &outcome, &Options::default())?.certificate;
//! assert_eq!((certificate.claim, certificate.lower_bound), (Claim::Front, 8));
//! check(&instance, &certificate)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod checker;
mod cores;
mod edge_finding;
mod explain;
mod pack;
mod prove;
mod search;
mod shortfall;
mod tasks;
mod trail;

use std::collections::BTreeMap;

pub use self::checker::{Flaw, check, check_with_packings};
pub use self::explain::{Explanation, explain};
pub use self::prove::{Certification, Proof, certify, prove, prove_with_packings};
pub use self::shortfall::Shortfall;
use crate::{Time, Values};

/// A claim about an instance, with all that is needed to prove it. Jobs are indices from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// How much is claimed.
    pub claim: Claim,
    /// No schedule has a smaller Lmax.
    pub lower_bound: Time,
    /// By rising Cmax and falling Lmax.
    pub schedules: Vec<Schedule>,
    /// For a front, one for what lies before each of its points. The last one is always for the bound.
    pub refutations: Vec<Refutation>,
}

/// What a [`Certificate`] claims. Each claim includes those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// The schedules have their values, and no schedule has an Lmax below the bound.
    LowerBound,
    /// The last schedule reaches the bound.
    LeastLmax,
    /// The schedules are the whole Pareto front of Cmax and Lmax.
    Front,
}

/// An order and the values claimed for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// Cmax and Lmax.
    pub values: Values,
    /// From first on the machine to last.
    pub order: Vec<usize>,
}

/// A proof that some jobs cannot all run within their windows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation {
    /// The jobs that the rules count. All others are left out, which only makes scheduling easier.
    pub jobs: Vec<usize>,
    /// A tree of cases, depth first: a step, all of its first case, and then all of its second.
    pub steps: Vec<Step>,
}

/// One use of a rule. Ω is the set of jobs whose windows lie within `from..=to`, and P(Ω) is their length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each rule's comment defines its fields")]
pub enum Step {
    /// Ω is not empty and P(Ω) > to − from, so this case is impossible.
    Overload { from: Time, to: Time },
    /// Ω without `job` is not empty, and with `job` it is too long for the interval. In the first case
    /// `job` ends by to − P(Ω). In the second it starts at from + P(Ω) or later.
    Cut { job: usize, from: Time, to: Time },
    /// In the first case `job` starts by `time`. In the second it starts later.
    Split { job: usize, time: Time },
    /// More than `count` jobs must stand in the first `count` positions or end by `time`, and `job` is one
    /// of them. The last of them stands further back, so it ends by `time`. So does `job`.
    Position {
        job: usize,
        count: usize,
        time: Time,
    },
}

/// The rule `pack`, which is a whole refutation. The walls can run in one order only, and so cut the time into
/// gaps. The gaps cannot hold the total weight, even if each job may be used once in each of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packing {
    /// Jobs of which none can precede the one before it.
    pub walls: Vec<usize>,
    /// Other jobs, each with a weight.
    pub weights: Vec<(usize, u32)>,
}

impl Packing {
    fn jobs(&self) -> impl Iterator<Item = usize> {
        let weighted = self.weights.iter().map(|&(job, _)| job);
        self.walls.iter().copied().chain(weighted)
    }
}

/// The packings of a [`Certificate`], each under the place of its refutation, which then has no steps.
pub type Packings = BTreeMap<usize, Packing>;

/// A refutation, and its packing if it is one.
#[derive(Clone)]
struct Argument {
    refutation: Refutation,
    packing: Option<Packing>,
}

impl From<Refutation> for Argument {
    fn from(refutation: Refutation) -> Self {
        Self {
            refutation,
            packing: None,
        }
    }
}
