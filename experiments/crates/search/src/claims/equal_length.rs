//! The claims of the paper on equal processing times.

use schedlab::areas::Area;

use super::check::{Check, Drawn, Given};
use super::claim::{Claim, Origin};
use super::{causes, equal_length_checks as checks, work};

const PAPER: &str = "\"Single machine scheduling: finding the Pareto Set for jobs with equal processing times with \
                     respect to criteria Lmax and Cmax\"";

const EQUAL: Drawn = Drawn {
    area: Some(Area::EqualLength),
    ..Drawn::from(&["equal-length"])
};
const ANYWHERE: Drawn = Drawn::from(&["uniform", "carlier", "long-short"]);
/// Random instances have too few Pareto points to test a bound on their number.
const MANY_POINTS: Given = Given {
    source: "our construction with many points",
    instances: || (2..=12).map(checks::many_points).collect(),
};

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        id: "equal-lemma-1",
        paper: PAPER,
        place: "Lemma 1",
        origin: Origin::Paper,
        statement: "CHECK, starting from the schedule before, finds what a fresh start finds.",
        reading: Some(
            "The new bound is the smaller one, and schedules are compared by their two values.",
        ),
        cause: None,
        check: Check::Drawn(EQUAL, checks::check_equals_a_fresh_start),
    },
    Claim {
        id: "equal-lemma-2",
        paper: PAPER,
        place: "Lemma 2",
        origin: Origin::Paper,
        statement: "If any job becomes a crisis job for the second time, then the algorithm stops.",
        reading: Some(
            "Crises are counted over the whole of Algorithm M, as its bound of n + 1 needs. We count only \
                    the first crisis of each CHECK, and only where every order of the Pareto point before has \
                    the same one.",
        ),
        cause: Some(&causes::REPEATED_CRISES),
        check: Check::Given(MANY_POINTS, checks::second_crisis_is_the_last),
    },
    Claim {
        id: "equal-theorem-1-whole",
        paper: PAPER,
        place: "Theorem 1",
        origin: Origin::Paper,
        statement: "Algorithm M finds every Pareto point.",
        reading: Some("Algorithm M goes on until a CHECK fails, even after a job's second crisis."),
        cause: None,
        check: Check::Drawn(EQUAL, checks::front_is_whole),
    },
    Claim {
        id: "equal-theorem-1-pareto",
        paper: PAPER,
        place: "Theorem 1",
        origin: Origin::Paper,
        statement: "Every schedule of Algorithm M is Pareto-optimal.",
        reading: None,
        cause: Some(&causes::EQUAL_MAKESPANS),
        check: Check::Drawn(EQUAL, checks::none_is_dominated),
    },
    Claim {
        id: "equal-theorem-1-weak",
        paper: PAPER,
        place: "Theorem 1",
        origin: Origin::Ours,
        statement: "Every schedule of Algorithm M is weakly Pareto-optimal: no other is better in both values.",
        reading: None,
        cause: None,
        check: Check::Drawn(EQUAL, checks::none_is_strictly_dominated),
    },
    Claim {
        id: "equal-theorem-1-ends",
        paper: PAPER,
        place: "Theorem 1",
        origin: Origin::Paper,
        statement: "The first schedule is best for Lmax, and the last for Cmax.",
        reading: Some("The schedules are numbered in the order in which Algorithm M adds them."),
        cause: Some(&causes::EXCHANGED_ENDS),
        check: Check::Drawn(EQUAL, checks::ends_are_as_printed),
    },
    Claim {
        id: "equal-theorem-1-size",
        paper: PAPER,
        place: "Theorem 1",
        origin: Origin::Paper,
        statement: "The Pareto set has at most n + 1 schedules.",
        reading: Some(
            "The paper's apparent journal version (Lazarev, Arkhipov and Werner, doi \
                    10.1007/s11590-016-1003-y) gives O(n^3 log n) time in place of O(n^2 log n), and may have \
                    mended this.",
        ),
        cause: Some(&causes::REPEATED_CRISES),
        check: Check::Given(MANY_POINTS, checks::front_is_small),
    },
    Claim {
        id: "equal-lemma-3",
        paper: PAPER,
        place: "Lemma 3",
        origin: Origin::Paper,
        statement: "Algorithm M takes O(n^2 log n) time.",
        reading: Some(
            "A measurement alone refutes no such bound. But this construction is proved to have more than n^2/8 \
                    Pareto points, and CHECK writes out n jobs for each. The apparent journal version gives \
                    O(n^3 log n).",
        ),
        cause: Some(&causes::REPEATED_CRISES),
        check: Check::Work(work::ALGORITHM_M),
    },
    Claim {
        id: "equal-metric",
        paper: PAPER,
        place: "section 4",
        origin: Origin::Ours,
        statement: "An order that is optimal for the nearest equal-length instance is within rho of the optimum.",
        reading: Some(
            "The paper only cites the metric; this is the guarantee for which it was introduced.",
        ),
        cause: None,
        check: Check::Drawn(
            Drawn {
                guide: checks::error_over_rho,
                ..ANYWHERE
            },
            checks::error_is_within_rho,
        ),
    },
    Claim {
        id: "equal-distance",
        paper: PAPER,
        place: "section 4",
        origin: Origin::Paper,
        statement: "The distance to the nearest equal-length instance is at most the printed sum.",
        reading: Some("The limit [(n - 1)/2] is read as a floor; as a ceiling the bound holds."),
        cause: Some(&causes::DISTANCE_BRACKET),
        check: Check::Drawn(ANYWHERE, checks::distance_is_as_printed),
    },
    Claim {
        id: "equal-distance-ceiling",
        paper: PAPER,
        place: "section 4",
        origin: Origin::Ours,
        statement: "With its limit read as a ceiling, the printed sum is that distance.",
        reading: None,
        cause: None,
        check: Check::Drawn(ANYWHERE, checks::distance_is_the_sum_up_to_the_ceiling),
    },
];
