//! Statements that are in none of the papers, held to the same test.

use schedlab::areas::{self, Area};
use schedlab::{Instance, Objective};

use super::scope::{Drawn, Scope};
use super::{Claim, Origin, Trial, lazarev_checks};
use crate::comparison::{built_in, outcome, true_front};

const PAPER: &str = "schedlab's own statements";

/// Inside the area there is no gap to bound.
const OUTSIDE: Scope = Scope::Drawn(Drawn {
    assumes: |instance| !Area::ShortInversions.contains(instance),
    ..Drawn::from(&[
        "perturbed",
        "linear-area",
        "long-short",
        "uniform",
        "carlier",
    ])
});

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        id: "ours-short-inversions",
        paper: PAPER,
        place: "docs/short-inversions.md",
        origin: Origin::Ours,
        statement: "If every inversion is short, repeating Theta gives the Pareto front.",
        reading: None,
        cause: None,
        scope: Scope::Drawn(Drawn {
            assumes: |instance| Area::ShortInversions.contains(instance),
            ..Drawn::from(&["short-inversions", "hoogeveen"])
        }),
        test: lazarev_checks::repeated_theta_is_exact,
    },
    Claim {
        id: "ours-projected-within-distance",
        paper: PAPER,
        place: "docs/algorithms.md",
        origin: Origin::Ours,
        statement: "The Lmax of projected exceeds the least by at most the distance to the area.",
        reading: None,
        cause: None,
        scope: OUTSIDE,
        test: |instance| gap_is_within_distance("projected", instance),
    },
    Claim {
        id: "ours-lazarev-within-distance",
        paper: PAPER,
        place: "docs/findings.md",
        origin: Origin::Ours,
        statement: "The Lmax of lazarev exceeds the least by at most the distance to the area.",
        reading: Some("This is a conjecture; we have no proof."),
        cause: None,
        scope: OUTSIDE,
        test: |instance| gap_is_within_distance("lazarev", instance),
    },
];

fn gap_is_within_distance(algorithm: &str, instance: &Instance) -> Trial {
    let found =
        outcome(built_in(algorithm), instance, Objective::Lmax).and_then(|found| found.best_cost());
    let Some((found, optimum)) = found.zip(true_front(instance, Objective::Lmax).pop()) else {
        return Trial::Outside;
    };
    let gap = found - optimum.cost;
    let distance = areas::distance(instance);
    Trial::of((gap > distance).then(|| format!("the gap is {gap}, and the distance is {distance}")))
}
