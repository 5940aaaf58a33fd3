//! The built-in algorithms. `docs/algorithms.md` gives the source, guarantee and complexity of each.

mod edd;
mod exhaustive;

use crate::Algorithm;

/// The one registry, from which `list`, `--help`, study validation and the oracle tests draw.
static REGISTRY: &[&dyn Algorithm] = &[&exhaustive::Exhaustive, &edd::Edd];

/// Every built-in algorithm.
pub fn all() -> &'static [&'static dyn Algorithm] {
    REGISTRY
}

/// The built-in algorithm of this name.
pub fn by_name(name: &str) -> Option<&'static dyn Algorithm> {
    REGISTRY.iter().copied().find(|algorithm| algorithm.name() == name)
}
