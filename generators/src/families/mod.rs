//! The families, one in each file. A released family never changes what it draws.

mod arrivals;
mod carlier;
mod common_slack;

use crate::Family;

/// The one registry, from which `list`, `--help`, study validation and the oracle tests draw.
static REGISTRY: &[&Family] = &[&common_slack::FAMILY, &carlier::FAMILY];

/// Every family.
pub fn all() -> &'static [&'static Family] {
    REGISTRY
}

/// The family of this name.
pub fn by_name(name: &str) -> Option<&'static Family> {
    REGISTRY.iter().copied().find(|family| family.name == name)
}
