//! How a run's result improved as it went on.

use schedlab_results::indicators::{igd_plus, non_dominated};
use schedlab_results::tables::judge::Judgement;
use schedlab_results::tables::record::{InstanceRow, RunRow};

/// The state of a run just after an improvement. Single precision is enough for a figure.
#[derive(Clone, Copy)]
pub struct Moment {
    pub seconds: f32,
    /// `None` for an algorithm that counts none.
    pub evaluations: Option<f32>,
    /// Of the least cost so far.
    pub gap_to_best: f32,
    /// Of the points so far, where the objective asks for a front.
    pub igd_plus: Option<f32>,
}

/// The recorded improvements, and then the run's end. A long run records only some of its points, so until
/// its end its front may have been better than it seems here.
pub(crate) fn trace(
    instance: &InstanceRow,
    run: &RunRow,
    judgement: &Judgement<'_>,
) -> Box<[Moment]> {
    let (Some(final_cost), Some(best)) = (run.best_cost(), judgement.best) else {
        return Box::default();
    };
    let moment = |seconds: f64, evaluations: Option<u64>, cost: i64, front: &[(i64, i64)]| {
        let gap = instance.cost(cost.saturating_sub(best));
        Moment {
            seconds: seconds as f32,
            evaluations: evaluations.map(|count| count as f32),
            gap_to_best: gap.to_f64() as f32,
            igd_plus: igd_plus(front, &judgement.reference).map(|distance| distance as f32),
        }
    };
    let mut moments = Vec::new();
    let mut front = Vec::new();
    for step in &run.improvements {
        if instance.objective().is_front() {
            front.push((step.completion, step.cost));
            front = non_dominated(front);
        }
        moments.push(moment(
            step.elapsed_s,
            step.evaluations,
            step.least_cost,
            &front,
        ));
    }
    moments.push(moment(run.wall_s, run.evaluations, final_cost, &run.points));
    moments.dedup_by_key(|moment| (moment.gap_to_best, moment.igd_plus));
    moments.into()
}
