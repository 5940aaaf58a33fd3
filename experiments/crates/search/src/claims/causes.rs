//! Why statements fail. One cause can refute several, so causes are what is counted.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The statement fails as it was meant, and no rule for ties saves it.
    Error,
    /// The text differs from what was plainly meant, and that holds.
    Misprint,
    /// The statement holds once a tie, a boundary or an unstated assumption is dealt with.
    EdgeCase,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Error, Self::Misprint, Self::EdgeCase];

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Misprint => "misprint",
            Self::EdgeCase => "edge-case",
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::EdgeCase => "edge case",
            _ => self.name(),
        }
    }
}

#[derive(PartialEq, Eq)]
pub struct Cause {
    /// As in `docs/findings.md`. An id keeps its meaning.
    pub id: &'static str,
    pub kind: Kind,
    pub summary: &'static str,
}

pub(super) const SMALL_BETA: Cause = Cause {
    id: "E1",
    kind: Kind::Error,
    summary: "the proof of Theorem 1 does not cover beta < alpha",
};

pub(super) const LOST_POINTS: Cause = Cause {
    id: "E2",
    kind: Kind::Error,
    summary: "the front procedure calls Theta only with the lateness of the omega-1 in hand, and skips the bounds above it",
};

pub(super) const MEMBERSHIP_TEST: Cause = Cause {
    id: "E3",
    kind: Kind::EdgeCase,
    summary: "Algorithm 4 lacks a clamp of beta at 0, and a rule for equal due dates",
};

pub(super) const EXAMPLE_INDICES: Cause = Cause {
    id: "E4",
    kind: Kind::Misprint,
    summary: "two due dates in Example 1.1 have each other's indices",
};

pub(super) const EQUAL_MAKESPANS: Cause = Cause {
    id: "E5",
    kind: Kind::EdgeCase,
    summary: "two schedules of Algorithm M can have the same Cmax",
};

pub(super) const DISTANCE_BRACKET: Cause = Cause {
    id: "E6",
    kind: Kind::Misprint,
    summary: "the bracket in the distance formula must be a ceiling",
};

pub(super) const AGREEABLE_JOBS: Cause = Cause {
    id: "E7",
    kind: Kind::Error,
    summary: "the lemmas for equal releases do not carry over to agreeable jobs",
};

pub(super) const EXCHANGED_ENDS: Cause = Cause {
    id: "E8",
    kind: Kind::Misprint,
    summary: "Theorem 1 names the two ends of the Pareto set in the wrong order",
};

pub(super) const JOB_IN_HAND: Cause = Cause {
    id: "E9",
    kind: Kind::Misprint,
    summary: "the adjustment step of section 4 leaves out the comparison of releases",
};

pub(super) const EXAMPLE_CANDIDATES: Cause = Cause {
    id: "E10",
    kind: Kind::Misprint,
    summary: "the example lists a candidate that its positional deadline rules out",
};

pub(super) const REPEATED_CRISES: Cause = Cause {
    id: "E11",
    kind: Kind::Error,
    summary: "a job can be in crisis again, so the Pareto set can grow as n squared",
};

pub(super) const DIFFERENT_PAIRS: Cause = Cause {
    id: "E12",
    kind: Kind::EdgeCase,
    summary: "the two schedules of Example 1.1 are the Pareto set only if its pairs are alike enough",
};

pub(super) const CROSSING_COSTS: Cause = Cause {
    id: "E13",
    kind: Kind::Misprint,
    summary: "the adjustment step settles a tie by the costs before the delay, against the paper's own rule",
};
