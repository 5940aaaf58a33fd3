//! The few instances of a family that the report draws, chosen while the tables stream past.

use schedlab_results::tables::judge::Judgement;
use schedlab_results::tables::record::{Record, RunRow};

/// The schedules of a larger instance cannot be told apart in a picture.
pub const MOST_JOBS_DRAWN: u64 = 200;
const MOST_POINTS_DRAWN: usize = 100;

#[derive(Default)]
pub struct Exhibits {
    /// Where a run has the widest gap to the least cost.
    pub worst: Option<Exhibit>,
    /// The same, among the generated instances that are small enough for a picture of their schedules.
    pub worst_small: Option<Exhibit>,
    /// With the largest reference front that can still be drawn, if it has three points or more.
    pub richest: Option<Exhibit>,
    /// With the largest reference front among those on which two trials of an algorithm differ.
    pub varied: Option<Exhibit>,
}

pub struct Exhibit {
    score: f64,
    pub record: Record,
}

impl Exhibits {
    pub(super) fn consider(&mut self, record: &Record, judgement: &Judgement<'_>) {
        let instance = &record.instance;
        // Relative where that has a meaning, so that the largest instance does not win by its size.
        let base = judgement.best.and_then(|best| instance.gap_base(best));
        let widest_gap = |is_counted: fn(&RunRow) -> bool| {
            let runs = record.runs.iter().zip(&judgement.verdicts);
            let gaps = runs.filter_map(|((_, run), verdict)| {
                verdict
                    .gap_to_best
                    .filter(|&gap| gap > 0 && is_counted(run))
            });
            gaps.max().unwrap_or(0) as f64 / base.unwrap_or(1).max(1) as f64
        };
        let points = judgement.reference.len();
        if (1..=MOST_POINTS_DRAWN).contains(&points) {
            offer(&mut self.worst, widest_gap(|_| true), record);
            offer(&mut self.richest, points as f64 - 2.0, record);
        }
        let neighbours = record.runs.iter().zip(record.runs.iter().skip(1));
        let mut trials = neighbours.filter(|((_, one), (_, next))| one.algorithm == next.algorithm);
        if trials.any(|((_, one), (_, next))| one.points != next.points) {
            offer(&mut self.varied, points as f64, record);
        }
        if instance.n <= MOST_JOBS_DRAWN
            && instance.seed.is_some()
            && instance.parameters.is_empty()
        {
            // Only a built-in algorithm can be run again for its schedule.
            let is_built_in =
                |run: &RunRow| schedlab::algorithms::by_name(&run.algorithm).is_some();
            offer(&mut self.worst_small, widest_gap(is_built_in), record);
        }
    }
}

/// The first record of the highest positive score stays.
fn offer(kept: &mut Option<Exhibit>, score: f64, record: &Record) {
    if score > kept.as_ref().map_or(0.0, |exhibit| exhibit.score) {
        *kept = Some(Exhibit {
            score,
            record: record.clone(),
        });
    }
}
