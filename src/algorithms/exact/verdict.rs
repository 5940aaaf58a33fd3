//! What the searches answer to the decision problem: can these deadlines be met?

/// Steps for each job in a first try: some tens of nodes.
pub(super) const FIRST_EFFORT_PER_JOB: u64 = 500;

/// What a search with limited effort found out about a set of deadlines.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Verdict<T = Vec<usize>> {
    Feasible(T),
    Infeasible,
    Unknown,
}

impl<T> Verdict<T> {
    pub(super) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Verdict<U> {
        match self {
            Self::Feasible(found) => Verdict::Feasible(convert(found)),
            Self::Infeasible => Verdict::Infeasible,
            Self::Unknown => Verdict::Unknown,
        }
    }
}
