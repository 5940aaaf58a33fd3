//! The built-in algorithms. `docs/algorithms.md` gives the source, guarantee and complexity of each.
//!
//! Run any of them with [`solve`](crate::solve). The public modules add what does not fit that interface.

mod anneal;
mod auto;
mod carlier;
mod edd;
pub mod equal_length;
pub(crate) mod exact;
mod exhaustive;
mod hall_shmoys;
pub mod lazarev;
pub(crate) mod lazarev_printed;
mod local_search;
pub mod metric;
mod nowicki_smutnicki;
mod nsga2;
pub mod positional;
mod potts;
mod preemptive;
mod priority_rules;
mod projected;
pub(crate) mod schrage;
mod sums;

use crate::Algorithm;

/// The one registry, from which `list`, `--help`, study validation and the oracle tests draw.
static REGISTRY: &[&dyn Algorithm] = &[
    &auto::Auto,
    &exact::Exact,
    &exhaustive::Exhaustive,
    &lazarev::Lazarev,
    &lazarev_printed::LazarevPrinted,
    &equal_length::EqualLength,
    &metric::Metric,
    &positional::Positional,
    &edd::Edd,
    &schrage::Schrage,
    &potts::Potts,
    &hall_shmoys::HallShmoys,
    &nowicki_smutnicki::NowickiSmutnicki,
    &preemptive::Preemptive,
    &carlier::Carlier,
    &anneal::Anneal,
    &nsga2::Nsga2,
    &projected::Projected,
    &sums::Smith,
    &sums::MooreHodgson,
    &priority_rules::Rule::Wspt,
    &priority_rules::Rule::Mdd,
    &priority_rules::Rule::Atc,
    &sums::Dynasearch,
];

/// Every built-in algorithm.
pub fn all() -> &'static [&'static dyn Algorithm] {
    REGISTRY
}

/// The built-in algorithm of this name.
pub fn by_name(name: &str) -> Option<&'static dyn Algorithm> {
    REGISTRY
        .iter()
        .copied()
        .find(|algorithm| algorithm.name() == name)
}
