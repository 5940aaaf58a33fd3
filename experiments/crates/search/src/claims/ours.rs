//! Statements that are in none of the papers, held to the same test.

use schedlab::areas::{self, Area};
use schedlab::{Instance, Objective, Time, Values};

use super::check::{Check, Drawn};
use super::claim::{Claim, Origin};
use super::lazarev_checks;
use crate::comparison::{built_in, outcome, true_front, values};
use crate::finding::Trial;

const PAPER: &str = "schedlab's own statements";

/// Inside the area there is no gap to bound.
const OUTSIDE: Drawn = Drawn {
    assumes: |instance| !Area::ShortInversions.contains(instance),
    guide: |instance| gap_over_distance("lazarev", instance),
    ..Drawn::from(&[
        "perturbed",
        "linear-area",
        "long-short",
        "uniform",
        "carlier",
    ])
};

const OUTSIDE_FOR_PROJECTED: Drawn = Drawn {
    guide: |instance| gap_over_distance("projected", instance),
    ..OUTSIDE
};

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        id: "ours-short-inversions",
        paper: PAPER,
        place: "docs/short-inversions.md",
        origin: Origin::Ours,
        statement: "If every inversion is short, repeating Theta gives the Pareto front.",
        reading: None,
        cause: None,
        check: Check::Drawn(
            Drawn {
                area: Some(Area::ShortInversions),
                ..Drawn::from(&["short-inversions", "hoogeveen"])
            },
            lazarev_checks::repeated_theta_is_exact,
        ),
    },
    Claim {
        id: "ours-projected-within-distance",
        paper: PAPER,
        place: "docs/algorithms.md",
        origin: Origin::Ours,
        statement: "The Lmax of projected exceeds the least by at most the distance to the area.",
        reading: None,
        cause: None,
        check: Check::Drawn(OUTSIDE_FOR_PROJECTED, |instance| {
            is_within_distance("projected", instance, Objective::Lmax)
        }),
    },
    Claim {
        id: "ours-lazarev-within-distance",
        paper: PAPER,
        place: "docs/short-inversions.md",
        origin: Origin::Ours,
        statement: "The Lmax of lazarev exceeds the least by at most the distance to the area.",
        reading: None,
        cause: None,
        check: Check::Drawn(OUTSIDE, |instance| {
            is_within_distance("lazarev", instance, Objective::Lmax)
        }),
    },
    Claim {
        id: "ours-lazarev-front-within-distance",
        paper: PAPER,
        place: "docs/short-inversions.md",
        origin: Origin::Ours,
        statement: "For each Pareto point (C, L), lazarev has a point no worse than (C, L + distance).",
        reading: None,
        cause: None,
        check: Check::Drawn(OUTSIDE, |instance| {
            is_within_distance("lazarev", instance, Objective::LmaxCmax)
        }),
    },
];

/// The most by which the algorithm misses the Lmax of a true point, on a front without a larger Cmax.
fn gap(algorithm: &str, instance: &Instance, objective: Objective) -> Option<Time> {
    let found = values(&outcome(built_in(algorithm), instance, objective)?);
    let gap_at = |wanted: &Values| {
        let ends_in_time =
            |point: &&Values| !objective.is_front() || point.completion <= wanted.completion;
        let gaps = found
            .iter()
            .filter(ends_in_time)
            .map(|point| point.cost - wanted.cost);
        gaps.min().unwrap_or(Time::MAX)
    };
    true_front(instance, objective).iter().map(gap_at).max()
}

fn gap_over_distance(algorithm: &str, instance: &Instance) -> f64 {
    let gap = gap(algorithm, instance, Objective::LmaxCmax).unwrap_or(0);
    gap as f64 / areas::distance(instance).max(1) as f64
}

fn is_within_distance(algorithm: &str, instance: &Instance, objective: Objective) -> Trial {
    let distance = areas::distance(instance);
    gap(algorithm, instance, objective).map_or(Trial::Outside, |gap| {
        Trial::of(
            (gap > distance).then(|| format!("the gap is {gap}, and the distance is {distance}")),
        )
    })
}
