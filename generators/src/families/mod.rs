//! The families, one in each file. A released family never changes what it draws.

mod agreeable;
mod appointments;
mod arrivals;
mod arriving;
mod carlier;
mod chu;
mod common_slack;
mod crossing;
mod equal_length;
mod example_1_1;
mod hoogeveen;
mod linear_area;
mod long_short;
mod partition;
mod perturbed;
mod planted;
mod positional;
mod shifts;
mod short_inversions;
mod staircase;
mod tardiness;
mod three_partition;
mod uniform;

use crate::Family;

/// The one registry, from which `list`, `--help`, study validation and the oracle tests draw.
static REGISTRY: &[&Family] = &[
    &common_slack::FAMILY,
    &example_1_1::FAMILY,
    &staircase::FAMILY,
    &linear_area::FAMILY,
    &hoogeveen::FAMILY,
    &short_inversions::FAMILY,
    &perturbed::FAMILY,
    &long_short::FAMILY,
    &uniform::FAMILY,
    &carlier::FAMILY,
    &partition::FAMILY,
    &equal_length::FAMILY,
    &positional::FAMILY,
    &agreeable::FAMILY,
    &three_partition::FAMILY,
    &shifts::FAMILY,
    &appointments::FAMILY,
    &planted::FAMILY,
    &chu::FAMILY,
    &crossing::FAMILY,
    &tardiness::FAMILY,
    &arriving::FAMILY,
];

/// Every family.
pub fn all() -> &'static [&'static Family] {
    REGISTRY
}

/// The family of this name.
pub fn by_name(name: &str) -> Option<&'static Family> {
    REGISTRY.iter().copied().find(|family| family.name == name)
}
