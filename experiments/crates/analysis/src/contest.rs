//! Algorithms against each other on the same instances.
//!
//! Each pair gets one [`Verdict`]. The report's tables, letters, bars and sentences all read that value,
//! so they cannot contradict each other.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use schedlab_results::tables::record::solver_name;

use crate::scores::{Ranking, Scores};
use crate::significance::{SIGNIFICANCE_LEVEL, SignedRank, holm_among, instances_needed};

/// Of more algorithms than this, only the finalists are tested against all others, and only they are drawn.
pub const MOST_FOR_ALL_PAIRS: usize = 30;
const MOST_FINALISTS: usize = 10;

/// What the test of a pair says of one algorithm against the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Better,
    Worse,
    /// The test could have shown a difference, and did not.
    Indistinct,
    /// Not even a win on every instance would have been significant.
    TooFewInstances,
}

/// Two algorithms on the instances on which both ran.
pub struct Pair {
    pub first: usize,
    pub second: usize,
    /// On the first's scores less the second's.
    pub test: SignedRank,
    pub adjusted_p: f64,
}

pub struct Contest {
    pub pairs: Vec<Pair>,
    pub ranking: Option<Ranking>,
    /// The algorithms from the best to the worst.
    pub standings: Vec<usize>,
    /// Those that were tested against all others.
    pub finalists: Vec<usize>,
    /// The number of tests that Holm's correction covers.
    pub corrected_tests: usize,
    /// The fewest instances with which a pair is sure to be able to differ.
    pub instances_needed: usize,
    /// Where each two algorithms, the lesser first, stand in `pairs`.
    places: HashMap<(usize, usize), usize>,
}

/// Of many algorithms, the best member of each solver's sweep, for the few best solvers. Otherwise all.
pub(crate) fn finalists(standings: &[usize], names: &[String]) -> Vec<usize> {
    let mut finalists = standings.to_vec();
    if standings.len() > MOST_FOR_ALL_PAIRS {
        let mut solvers = HashSet::new();
        finalists.retain(|&algorithm| solvers.insert(solver_name(&names[algorithm])));
        finalists.truncate(MOST_FINALISTS);
    }
    finalists
}

impl Contest {
    /// `names` are those of all the study's algorithms.
    pub fn new(scores: &Scores, names: &[String]) -> Self {
        let ranking = scores.ranking();
        let standings = scores.standings(ranking.as_ref());
        let finalists = finalists(&standings, names);
        let is_finalist: Vec<bool> = scores
            .algorithms
            .iter()
            .map(|algorithm| finalists.contains(algorithm))
            .collect();
        let mut pairs = Vec::new();
        let mut untested = 0;
        for (left, &first) in scores.algorithms.iter().enumerate() {
            for (right, &second) in scores.algorithms.iter().enumerate().skip(left + 1) {
                if !is_finalist[left] && !is_finalist[right] {
                    untested += 1;
                    continue;
                }
                let test = scores.test(left, right);
                pairs.extend((test.count() > 0).then_some(Pair {
                    first,
                    second,
                    test,
                    adjusted_p: test.p,
                }));
            }
        }
        // The same instances chose the finalists, so the correction must cover the pairs that they passed over.
        let corrected_tests = pairs.len() + untested;
        let adjusted = holm_among(pairs.iter().map(|pair| pair.test.p), corrected_tests);
        let mut places = HashMap::new();
        for (place, (pair, adjusted_p)) in pairs.iter_mut().zip(adjusted).enumerate() {
            pair.adjusted_p = adjusted_p;
            places.insert((pair.first, pair.second), place);
        }
        Self {
            pairs,
            ranking,
            standings,
            finalists,
            corrected_tests,
            instances_needed: instances_needed(corrected_tests),
            places,
        }
    }

    pub fn has_only_ties(&self) -> bool {
        self.pairs
            .iter()
            .all(|pair| pair.test.zero == pair.test.count())
    }

    /// Whether so many algorithms take part that some pairs were not tested.
    pub fn is_large(&self) -> bool {
        self.standings.len() > MOST_FOR_ALL_PAIRS
    }

    /// The most instances that any pair shares.
    pub fn instances(&self) -> usize {
        self.pairs
            .iter()
            .map(|pair| pair.test.count())
            .max()
            .unwrap_or(0)
    }

    /// Whether no test could have been significant, whatever the scores.
    pub fn has_too_few_instances(&self) -> bool {
        self.instances() < self.instances_needed
    }

    pub fn pair(&self, one: usize, other: usize) -> Option<&Pair> {
        let place = self.places.get(&(one.min(other), one.max(other)))?;
        Some(&self.pairs[*place])
    }

    /// How `one` fares against `other`. `None` if the two were not tested.
    pub fn verdict(&self, one: usize, other: usize) -> Option<Verdict> {
        let pair = self.pair(one, other)?;
        Some(if pair.adjusted_p < SIGNIFICANCE_LEVEL {
            match (pair.test.effect < 0.0) == (one == pair.first) {
                true => Verdict::Better,
                false => Verdict::Worse,
            }
        } else if pair.test.count() < self.instances_needed {
            Verdict::TooFewInstances
        } else {
            Verdict::Indistinct
        })
    }

    fn is_indistinct_from_all(&self, one: usize, others: &[usize]) -> bool {
        others
            .iter()
            .all(|&other| self.verdict(one, other) == Some(Verdict::Indistinct))
    }

    /// Sets of the `algorithms`, such that two share a set exactly if they cannot be told apart.
    pub fn groups(&self, algorithms: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (place, &one) in algorithms.iter().enumerate() {
            for &other in &algorithms[place + 1..] {
                let is_covered =
                    |group: &Vec<usize>| group.contains(&one) && group.contains(&other);
                if !self.is_indistinct_from_all(one, &[other]) || groups.iter().any(is_covered) {
                    continue;
                }
                let mut group = vec![one, other];
                for &candidate in algorithms {
                    if self.is_indistinct_from_all(candidate, &group) {
                        group.push(candidate);
                    }
                }
                groups.push(group);
            }
        }
        groups
    }

    /// The longest stretches of the `algorithms` within which no two can be told apart.
    pub fn stretches(&self, algorithms: &[usize]) -> Vec<Range<usize>> {
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for start in 0..algorithms.len() {
            let breaks = |&end: &usize| {
                !self.is_indistinct_from_all(algorithms[end], &algorithms[start..end])
            };
            let end = (start + 1..algorithms.len())
                .find(breaks)
                .unwrap_or(algorithms.len());
            if end > start + 1 && stretches.last().is_none_or(|last| last.end < end) {
                stretches.push(start..end);
            }
        }
        stretches
    }
}

impl Pair {
    /// The instances on which this one of the two is better.
    pub fn wins_of(&self, algorithm: usize) -> usize {
        if algorithm == self.first {
            self.test.negative
        } else {
            self.test.positive
        }
    }
}
