//! What the figures against time and against parameters measure a run by.

use schedlab::Objective;
use schedlab_analysis::results::Run;
use schedlab_analysis::traces::Moment;

/// How far a run falls short of the best that any run found. Less is better, and 0 is best.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Yardstick {
    /// Of its front, to the reference front.
    IgdPlus,
    /// Of its least cost, in per cent.
    RelativeGap,
    /// Of its least cost, in the user's units.
    AbsoluteGap,
}

pub(crate) fn cost_title(objective: Objective) -> &'static str {
    objective.cost_criterion().title
}

impl Yardstick {
    /// The one that measures the whole answer comes first.
    pub(crate) fn all(objective: Objective) -> Vec<Self> {
        let has_relative_gap = objective.has_delivery_time_form() || objective.summand().is_some();
        let gap = if has_relative_gap {
            Self::RelativeGap
        } else {
            Self::AbsoluteGap
        };
        if objective.is_front() {
            vec![Self::IgdPlus, gap]
        } else {
            vec![gap]
        }
    }

    pub(crate) fn label(self, objective: Objective) -> String {
        match self {
            Self::IgdPlus => "IGD+ to the reference front".to_owned(),
            Self::RelativeGap => format!("gap to the best {} (%)", cost_title(objective)),
            Self::AbsoluteGap => format!("gap to the best {}", cost_title(objective)),
        }
    }

    /// What a figure's file name gains. That of the first yardstick gains nothing.
    pub(crate) fn suffix(self, objective: Objective) -> &'static str {
        if objective.is_front() && self != Self::IgdPlus {
            "-cost"
        } else {
            ""
        }
    }

    pub(crate) fn of(self, run: &Run) -> Option<f64> {
        self.choose(run, run.igd_plus(), run.gap_to_best()?)
    }

    pub(crate) fn at(self, run: &Run, moment: &Moment) -> Option<f64> {
        self.choose(
            run,
            moment.igd_plus.map(f64::from),
            moment.gap_to_best.into(),
        )
    }

    /// Whether it has a meaning on the run's instance. A sum whose best value is 0 has no relative gap.
    pub(crate) fn applies_to(self, run: &Run) -> bool {
        self != Self::RelativeGap || run.relative(0.0).is_some()
    }

    fn choose(self, run: &Run, igd_plus: Option<f64>, gap: f64) -> Option<f64> {
        match self {
            Self::IgdPlus => igd_plus,
            Self::RelativeGap => Some(100.0 * run.relative(gap)?),
            Self::AbsoluteGap => Some(gap),
        }
    }
}
