//! The claims of Li, Sun and Khan.

use schedlab::areas::Area;

use super::check::{Check, Drawn, Given, all_differ};
use super::claim::{Claim, Origin};
use super::{causes, positional_checks as checks, work};

const PAPER: &str = "Li, Sun and Khan, \"Single machine Pareto scheduling with positional deadlines and agreeable \
                     release and processing times\", 2023";

/// Each instance is solved once for every cost, so they are kept a little smaller.
const EQUAL_RELEASE: Drawn = Drawn {
    most_jobs: 6,
    area: Some(Area::EqualRelease),
    is_free_of_ties: checks::has_no_tie_of_costs,
    heaviest_weight: 100,
    guide: checks::front_size,
    ..Drawn::from(&["positional"])
};
/// The rule of the smallest cost matters only between jobs of one length.
const FEW_LENGTHS: Drawn = Drawn {
    settings: &[("p_max", "3")],
    ..EQUAL_RELEASE
};
const EQUAL_LENGTH: Drawn = Drawn {
    area: Some(Area::EqualLength),
    is_free_of_ties: checks::has_no_tie_of_candidates,
    guide: checks::front_size,
    ..Drawn::from(&["equal-length"])
};
const AGREEABLE: Drawn = Drawn {
    assumes: checks::is_agreeable_as_printed,
    is_free_of_ties: |instance| all_differ(instance, |job| job.processing),
    heaviest_weight: 100,
    guide: checks::front_size,
    ..Drawn::from(&["agreeable"])
};
/// Here it makes no difference whether the job in hand is compared by its release too.
const AGREEABLE_WITHOUT_TIES: Drawn = Drawn {
    assumes: |instance| {
        checks::is_agreeable_as_printed(instance) && all_differ(instance, |job| job.processing)
    },
    ..AGREEABLE
};
const EXAMPLE: Given = Given {
    source: "the paper",
    instances: checks::example,
};

const EVERY_COST: &str = "Checked with lateness, tardiness and the three weighted costs.";
const STEPS: &str = "Each tentative schedule counts as n steps, as in the paper's proof.";
const BY_BOTH: &str =
    "Jobs are compared by length and release, as the paper's rule says. The cost is lateness.";

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        id: "li-lemma-3.3",
        paper: PAPER,
        place: "Lemma 3.3",
        origin: Origin::Paper,
        statement: "With equal releases, no schedule within the bound ends any position earlier than a tentative \
                    schedule does.",
        reading: Some(EVERY_COST),
        cause: None,
        check: Check::Drawn(EQUAL_RELEASE.permuted(), checks::positions_end_earliest),
    },
    Claim {
        id: "li-lemma-3.4",
        paper: PAPER,
        place: "Lemma 3.4",
        origin: Origin::Paper,
        statement: "With equal releases, the procedure finds the least sum of C within its bound, and fails only \
                    if no schedule keeps it.",
        reading: Some(EVERY_COST),
        cause: None,
        check: Check::Drawn(EQUAL_RELEASE, checks::procedure_has_the_least_sum),
    },
    Claim {
        id: "li-lemma-3.5",
        paper: PAPER,
        place: "Lemma 3.5",
        origin: Origin::Paper,
        statement: "With equal releases, the completion time of a position never falls.",
        reading: Some(EVERY_COST),
        cause: None,
        check: Check::Drawn(EQUAL_RELEASE, checks::positions_never_end_earlier),
    },
    Claim {
        id: "li-lemma-3.6",
        paper: PAPER,
        place: "Lemma 3.6",
        origin: Origin::Paper,
        statement: "With equal releases, every schedule that the procedure returns is Pareto-optimal.",
        reading: Some(
            "The tie test of the adjustment step uses the completion times from before the adjustment, as it is \
                    worded. Checked with all five costs.",
        ),
        cause: Some(&causes::CROSSING_COSTS),
        check: Check::Drawn(FEW_LENGTHS, checks::results_are_pareto_optimal),
    },
    Claim {
        id: "li-lemma-3.6-mended",
        paper: PAPER,
        place: "Lemma 3.6",
        origin: Origin::Ours,
        statement: "With equal releases, the procedure returns exactly the Pareto front.",
        reading: Some(
            "Every position goes by the paper's rule BRLPT-SC, with the time at which that position now ends. \
                    Checked with all five costs.",
        ),
        cause: None,
        check: Check::Drawn(FEW_LENGTHS, checks::stated_rule_gives_the_front),
    },
    Claim {
        id: "li-lemma-3.6-lateness",
        paper: PAPER,
        place: "Lemma 3.6",
        origin: Origin::Ours,
        statement: "With equal releases and lateness as the cost, every such schedule is Pareto-optimal.",
        reading: None,
        cause: None,
        check: Check::Drawn(FEW_LENGTHS, checks::results_are_pareto_optimal_for_lateness),
    },
    Claim {
        id: "li-theorem-3.7",
        paper: PAPER,
        place: "Theorem 3.7",
        origin: Origin::Paper,
        statement: "With equal releases, the algorithm finds every Pareto point.",
        reading: Some(EVERY_COST),
        cause: None,
        check: Check::Drawn(EQUAL_RELEASE, checks::finds_every_point),
    },
    Claim {
        id: "li-theorem-3.7-time",
        paper: PAPER,
        place: "Theorem 3.7",
        origin: Origin::Paper,
        statement: "With equal releases, the algorithm takes O(n^3) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::EQUAL_RELEASES),
    },
    Claim {
        id: "li-front-size",
        paper: PAPER,
        place: "section 2",
        origin: Origin::Ours,
        statement: "With equal releases, the front has at most n(n - 1)/2 + 1 points.",
        reading: Some(
            "The paper cites this from Hoogeveen and van de Velde. We check it with positional deadlines \
                    too, and with every cost.",
        ),
        cause: None,
        check: Check::Drawn(EQUAL_RELEASE, checks::front_is_small),
    },
    Claim {
        id: "li-example",
        paper: PAPER,
        place: "section 3",
        origin: Origin::Paper,
        statement: "The five-job example has the front (35, 14) (38, 12) (42, 11).",
        reading: None,
        cause: None,
        check: Check::Given(EXAMPLE, checks::example_has_the_printed_front),
    },
    Claim {
        id: "li-example-steps",
        paper: PAPER,
        place: "section 3",
        origin: Origin::Paper,
        statement: "The algorithm passes through the four schedules that the example prints.",
        reading: None,
        cause: None,
        check: Check::Given(EXAMPLE, checks::example_takes_the_printed_steps),
    },
    Claim {
        id: "li-example-candidates",
        paper: PAPER,
        place: "section 3",
        origin: Origin::Paper,
        statement: "In the example, E(5) is first {1, 2, 3} and then {1, 2}.",
        reading: None,
        cause: Some(&causes::EXAMPLE_CANDIDATES),
        check: Check::Given(EXAMPLE, checks::example_has_the_printed_candidates),
    },
    Claim {
        id: "li-lemma-3.3-agreeable",
        paper: PAPER,
        place: "section 4",
        origin: Origin::Paper,
        statement: "Lemma 3.3 still holds with agreeable releases and lengths.",
        reading: Some("The cost is lateness."),
        cause: Some(&causes::AGREEABLE_JOBS),
        check: Check::Drawn(
            AGREEABLE_WITHOUT_TIES.permuted(),
            checks::positions_end_earliest_for_lateness,
        ),
    },
    Claim {
        id: "li-theorem-4.2",
        paper: PAPER,
        place: "Theorem 4.2",
        origin: Origin::Paper,
        statement: "With agreeable releases and lengths, the algorithm finds the Pareto front.",
        reading: Some(BY_BOTH),
        cause: Some(&causes::AGREEABLE_JOBS),
        check: Check::Drawn(AGREEABLE, checks::positional_is_exact),
    },
    Claim {
        id: "li-theorem-4.2-time",
        paper: PAPER,
        place: "Theorem 4.2",
        origin: Origin::Paper,
        statement: "With agreeable releases and lengths, the algorithm takes O(n^3) time.",
        reading: Some(STEPS),
        cause: None,
        check: Check::Work(work::AGREEABLE_JOBS),
    },
    Claim {
        id: "li-theorem-4.2-equal-printed",
        paper: PAPER,
        place: "Theorem 4.2",
        origin: Origin::Paper,
        statement: "With equal lengths, the algorithm finds the Pareto front.",
        reading: Some(
            "The first schedule is ordered by length and release. The job in hand is compared by length \
                    alone, as the adjustment step is worded. The cost is lateness.",
        ),
        cause: Some(&causes::JOB_IN_HAND),
        check: Check::Drawn(EQUAL_LENGTH, checks::finds_every_point_for_lateness),
    },
    Claim {
        id: "li-theorem-4.2-equal-mended",
        paper: PAPER,
        place: "Theorem 4.2",
        origin: Origin::Ours,
        statement: "With equal lengths, the algorithm finds the Pareto front.",
        reading: Some(BY_BOTH),
        cause: None,
        check: Check::Drawn(EQUAL_LENGTH, checks::positional_is_exact),
    },
];
