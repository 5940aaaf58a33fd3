//! The claims of the 2016 article and the 2020 chapter. Most differ only in their area.

use schedlab::Instance;
use schedlab::areas::Area;

use super::check::{Check, Drawn, Given, all_differ};
use super::claim::{Claim, Origin};
use super::{causes, example_checks, lazarev_checks as checks, work};

const ARTICLE: &str = "Lazarev and Arkhipov, Automation and Remote Control 77(4), 2016";
const CHAPTER: &str = "Lazarev and Pravdivets, \"Polynomial Algorithm for Constructing Pareto-Optimal Schedules \
                       for Problem 1|rj|Lmax,Cmax\", 2020";

const AREA_2016: Drawn = Drawn {
    area: Some(Area::Lazarev2016),
    ..Drawn::from(&["linear-area"])
};
/// For a failure that a tie causes, so that there is no counterexample without one.
const AREA_2016_WITH_TIES: Drawn = Drawn {
    is_free_of_ties: |_| true,
    ..AREA_2016
};
const SAFE_2016: Drawn = Drawn {
    area: Some(Area::Lazarev2016Safe),
    ..AREA_2016
};
const AREA_2020: Drawn = Drawn {
    area: Some(Area::Lazarev2020),
    ..Drawn::from(&["common-slack", "linear-area"])
};
const ANYWHERE: Drawn = Drawn::from(&["uniform", "linear-area"]);
const DIFFERENT_DUE_DATES: Drawn = Drawn {
    assumes: |instance| all_differ(instance, |job| job.due),
    ..ANYWHERE
};
const LIKE_PAIRS: Drawn = Drawn {
    settings: &[("pairs", "alike")],
    assumes: example_checks::is_mended_example_of_like_pairs,
    ..Drawn::from(&["example-1-1"])
};
const ANY_PAIRS: Drawn = Drawn {
    settings: &[("pairs", "different")],
    assumes: example_checks::is_mended_example,
    ..LIKE_PAIRS
};
/// It has d = r + p, so it lies in both papers' areas. Random instances very seldom show this fault.
const DOMINATED_POINT: Given = Given {
    source: "our example with d = r + p",
    instances: || {
        let jobs = [
            (5, 17, 22),
            (7, 2, 9),
            (17, 2, 19),
            (32, 14, 46),
            (33, 2, 35),
        ];
        Instance::from_triples(&jobs).into_iter().collect()
    },
};

const STRICT: &str = "The tests against y are strict, and y also falls when a schedule is replaced; \
                      otherwise the procedure does not end.";
const OWN_POINTS: &str = "The tests against y are strict, and y also falls when a schedule is replaced. A schedule \
                          that another of the procedure's own dominates is not held against it.";
const STEPS: &str =
    "A step is one job placed. Its operations on a heap, O(log n) each, are not counted.";
const TIES: &str =
    "Jobs with equal due dates stay in input order, and a maximum over no inequalities is 0.";
const INDICES: &str =
    "The due dates' indices in the last two inequalities are put right, and d = r + p.";

pub(super) const OF_2016: &[Claim] = &[
    Claim {
        id: "2016-lemma-1",
        paper: ARTICLE,
        place: "Lemma 1",
        origin: Origin::Paper,
        statement: "A job that runs before f, or before s, is less late than it.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2016.permuted(), checks::earlier_jobs_are_less_late),
    },
    Claim {
        id: "2016-theorem-1",
        paper: ARTICLE,
        place: "Theorem 1",
        origin: Origin::Paper,
        statement: "For any alpha and beta, f or s can go first, and f if it is due no later.",
        reading: None,
        cause: Some(&causes::SMALL_BETA),
        check: Check::Drawn(AREA_2016.permuted(), checks::f_or_s_goes_first),
    },
    Claim {
        id: "2016-lemma-2",
        paper: ARTICLE,
        place: "Lemma 2",
        origin: Origin::Paper,
        statement: "Algorithm 1 builds omega in O(n log n) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::OMEGA),
    },
    Claim {
        id: "2016-lemma-3",
        paper: ARTICLE,
        place: "Lemma 3",
        origin: Origin::Paper,
        statement: "Every schedule of Omega begins with omega.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2016, checks::omega_opens_every_order),
    },
    Claim {
        id: "2016-corollary",
        paper: ARTICLE,
        place: "Corollary of Lemma 3",
        origin: Origin::Paper,
        statement: "Every schedule of Omega begins with omega-1 or omega-2.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2016, checks::one_of_two_stretches_opens_every_order),
    },
    Claim {
        id: "2016-lemma-4",
        paper: ARTICLE,
        place: "Lemma 4",
        origin: Origin::Paper,
        statement: "Algorithm 2 builds Theta(y) in O(n^2 log n) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::THETA),
    },
    Claim {
        id: "2016-theorem-2",
        paper: ARTICLE,
        place: "Theorem 2",
        origin: Origin::Paper,
        statement: "For any alpha and beta, Theta(y) has the least Cmax with Lmax <= y.",
        reading: None,
        cause: Some(&causes::SMALL_BETA),
        check: Check::Drawn(AREA_2016, checks::theta_is_exact),
    },
    Claim {
        id: "2016-theorem-3-lmax",
        paper: ARTICLE,
        place: "Theorem 3",
        origin: Origin::Paper,
        statement: "For any alpha and beta, Algorithm 3 finds the least Lmax.",
        reading: Some(STRICT),
        cause: Some(&causes::SMALL_BETA),
        check: Check::Drawn(AREA_2016, checks::printed_lmax_is_least),
    },
    Claim {
        id: "2016-theorem-3-front",
        paper: ARTICLE,
        place: "Theorem 3",
        origin: Origin::Paper,
        statement: "For any alpha and beta, Algorithm 3 finds every Pareto point.",
        reading: Some(STRICT),
        cause: Some(&causes::SMALL_BETA),
        check: Check::Drawn(AREA_2016, checks::printed_or_mended_front_is_whole),
    },
    Claim {
        id: "2016-theorem-3-front-safe",
        paper: ARTICLE,
        place: "Theorem 3",
        origin: Origin::Paper,
        statement: "For beta >= alpha, Algorithm 3 finds every Pareto point.",
        reading: Some(STRICT),
        cause: Some(&causes::LOST_POINTS),
        check: Check::Drawn(SAFE_2016, checks::printed_front_is_whole),
    },
    Claim {
        id: "2016-theorem-3-pareto",
        paper: ARTICLE,
        place: "Theorem 3",
        origin: Origin::Paper,
        statement: "For beta >= alpha, every schedule of Algorithm 3 is Pareto-optimal.",
        reading: Some(OWN_POINTS),
        cause: Some(&causes::LOST_POINTS),
        check: Check::Given(DOMINATED_POINT, checks::printed_points_are_pareto_optimal),
    },
    Claim {
        id: "2016-theorems-mended",
        paper: ARTICLE,
        place: "Theorems 1 to 3",
        origin: Origin::Ours,
        statement: "For beta >= alpha, repeating Theta gives the Pareto front.",
        reading: Some(
            "This is our repair: the paper allows any beta >= 0, and prints another front procedure.",
        ),
        cause: None,
        check: Check::Drawn(SAFE_2016, checks::repeated_theta_is_exact),
    },
    Claim {
        id: "2016-lemma-5",
        paper: ARTICLE,
        place: "Lemma 5",
        origin: Origin::Paper,
        statement: "Algorithm 3 records at most n schedules.",
        reading: Some(STRICT),
        cause: None,
        check: Check::Drawn(AREA_2016, checks::printed_front_is_small),
    },
    Claim {
        id: "2016-lemma-5-time",
        paper: ARTICLE,
        place: "Lemma 5",
        origin: Origin::Paper,
        statement: "Algorithm 3 takes O(n^3 log n) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::FRONT_PROCEDURE),
    },
    Claim {
        id: "2016-theorem-4",
        paper: ARTICLE,
        place: "Theorem 4",
        origin: Origin::Paper,
        statement: "If some alpha in [0, 1] fits the system, then 0 or 1 does.",
        reading: Some("Checked for alpha and beta in steps of 1/4."),
        cause: None,
        check: Check::Drawn(ANYWHERE, checks::whole_alpha_is_enough),
    },
    Claim {
        id: "2016-algorithm-4-sound",
        paper: ARTICLE,
        place: "Algorithm 4",
        origin: Origin::Paper,
        statement: "The membership test accepts only members of the area.",
        reading: Some(TIES),
        cause: Some(&causes::MEMBERSHIP_TEST),
        check: Check::Drawn(ANYWHERE, checks::accepts_only_members),
    },
    Claim {
        id: "2016-algorithm-4-complete",
        paper: ARTICLE,
        place: "Algorithm 4",
        origin: Origin::Paper,
        statement: "The membership test accepts every member of the area.",
        reading: Some(TIES),
        cause: Some(&causes::MEMBERSHIP_TEST),
        check: Check::Drawn(AREA_2016_WITH_TIES, checks::accepts_every_member),
    },
    Claim {
        id: "2016-algorithm-4-mended",
        paper: ARTICLE,
        place: "Algorithm 4",
        origin: Origin::Ours,
        statement: "If no due dates tie and a negative beta is raised to 0, the membership test is exact.",
        reading: None,
        cause: None,
        check: Check::Drawn(DIFFERENT_DUE_DATES, checks::clamped_test_is_exact),
    },
    Claim {
        id: "2016-lemma-6",
        paper: ARTICLE,
        place: "Lemma 6",
        origin: Origin::Paper,
        statement: "Algorithm 4 takes O(n log n) time.",
        reading: Some("A step is one comparison in the sort, or one inequality checked."),
        cause: None,
        check: Check::Work(work::MEMBERSHIP_TEST),
    },
];

pub(super) const OF_2020: &[Claim] = &[
    Claim {
        id: "2020-lemma-1.1",
        paper: CHAPTER,
        place: "Lemma 1.1",
        origin: Origin::Paper,
        statement: "A job that runs before f, or before s, is less late than it.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2020.permuted(), checks::earlier_jobs_are_less_late),
    },
    Claim {
        id: "2020-theorem-1.1",
        paper: CHAPTER,
        place: "Theorem 1.1",
        origin: Origin::Paper,
        statement: "f or s can go first, and f if it is due no later.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2020.permuted(), checks::f_or_s_goes_first),
    },
    Claim {
        id: "2020-theorem-1.2",
        paper: CHAPTER,
        place: "Theorem 1.2",
        origin: Origin::Paper,
        statement: "Omega holds a schedule for every Pareto point.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2020, checks::omega_holds_the_front),
    },
    Claim {
        id: "2020-lemma-1.2",
        paper: CHAPTER,
        place: "Lemma 1.2",
        origin: Origin::Paper,
        statement: "Algorithm 1.1 builds omega in O(n log n) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::OMEGA),
    },
    Claim {
        id: "2020-lemma-1.3",
        paper: CHAPTER,
        place: "Lemma 1.3",
        origin: Origin::Paper,
        statement: "Every schedule of Omega begins with omega.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2020, checks::omega_opens_every_order),
    },
    Claim {
        id: "2020-consequence-1.1",
        paper: CHAPTER,
        place: "Consequence 1.1",
        origin: Origin::Paper,
        statement: "Every schedule of Omega begins with omega-1 or omega-2.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2020, checks::one_of_two_stretches_opens_every_order),
    },
    Claim {
        id: "2020-theorem-1.3",
        paper: CHAPTER,
        place: "Theorem 1.3",
        origin: Origin::Paper,
        statement: "In every schedule of Omega, the jobs of omega-1 precede all others.",
        reading: Some("Checked where the schedule opens with a choice between f and s."),
        cause: None,
        check: Check::Drawn(AREA_2020, checks::first_stretch_comes_first),
    },
    Claim {
        id: "2020-lemma-1.4",
        paper: CHAPTER,
        place: "Lemma 1.4",
        origin: Origin::Paper,
        statement: "Algorithm 1.2 builds Theta(y) in O(n^2 log n) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::THETA),
    },
    Claim {
        id: "2020-theorem-1.4",
        paper: CHAPTER,
        place: "Theorem 1.4",
        origin: Origin::Paper,
        statement: "Theta(y) has the least Cmax with Lmax <= y.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2020, checks::theta_is_exact),
    },
    Claim {
        id: "2020-lemma-1.5",
        paper: CHAPTER,
        place: "Lemma 1.5",
        origin: Origin::Paper,
        statement: "Algorithm 1.3 takes O(n^3 log n) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::FRONT_PROCEDURE),
    },
    Claim {
        id: "2020-theorem-1.5-lmax",
        paper: CHAPTER,
        place: "Theorem 1.5",
        origin: Origin::Paper,
        statement: "Algorithm 1.3 finds the least Lmax.",
        reading: Some(STRICT),
        cause: None,
        check: Check::Drawn(AREA_2020, checks::printed_lmax_is_least),
    },
    Claim {
        id: "2020-theorem-1.5-front",
        paper: CHAPTER,
        place: "Theorem 1.5",
        origin: Origin::Paper,
        statement: "Algorithm 1.3 finds every Pareto point.",
        reading: Some(STRICT),
        cause: Some(&causes::LOST_POINTS),
        check: Check::Drawn(AREA_2020, checks::printed_front_is_whole),
    },
    Claim {
        id: "2020-theorem-1.5-pareto",
        paper: CHAPTER,
        place: "section 3.3 and Figure 1",
        origin: Origin::Paper,
        statement: "Every schedule of Algorithm 1.3 is Pareto-optimal.",
        reading: Some(OWN_POINTS),
        cause: Some(&causes::LOST_POINTS),
        check: Check::Given(DOMINATED_POINT, checks::printed_points_are_pareto_optimal),
    },
    Claim {
        id: "2020-front-size",
        paper: CHAPTER,
        place: "after Theorem 1.5",
        origin: Origin::Paper,
        statement: "The Pareto front has at most n points.",
        reading: None,
        cause: None,
        check: Check::Drawn(AREA_2020, checks::front_is_small),
    },
    Claim {
        id: "2020-example-1.1-printed",
        paper: CHAPTER,
        place: "Example 1.1",
        origin: Origin::Paper,
        statement: "Some y meets the last two inequalities of the example.",
        reading: Some("The due dates' indices are taken as printed, with d = r + p."),
        cause: Some(&causes::EXAMPLE_INDICES),
        check: Check::Drawn(LIKE_PAIRS, example_checks::has_a_bound_as_printed),
    },
    Claim {
        id: "2020-example-1.1-mended",
        paper: CHAPTER,
        place: "Example 1.1",
        origin: Origin::Ours,
        statement: "If all its pairs are alike, the example has 2^(n/2) schedules in Omega and two Pareto \
                    points.",
        reading: Some(INDICES),
        cause: None,
        check: Check::Drawn(LIKE_PAIRS, example_checks::has_two_points),
    },
    Claim {
        id: "2020-example-1.1-omega",
        paper: CHAPTER,
        place: "Example 1.1",
        origin: Origin::Paper,
        statement: "The example has 2^(n/2) schedules in Omega, and Theta(y) is (2, 1, 4, 3, ...).",
        reading: Some(INDICES),
        cause: None,
        check: Check::Drawn(ANY_PAIRS, example_checks::theta_exchanges_every_pair),
    },
    Claim {
        id: "2020-example-1.1-front",
        paper: CHAPTER,
        place: "after Algorithm 1.3",
        origin: Origin::Paper,
        statement: "The example has two Pareto points.",
        reading: Some(INDICES),
        cause: Some(&causes::DIFFERENT_PAIRS),
        check: Check::Drawn(ANY_PAIRS, example_checks::has_two_points),
    },
];
