//! An axis of exact times or costs.

use schedlab_base::units::Amount;

use crate::figure::Ruler;
use crate::figure::canvas::{Frame, text_width};

pub(super) struct ExactAxis {
    pub ruler: Ruler,
    pub least: i64,
    pub most: i64,
}

impl ExactAxis {
    /// `amount` gives a value its unit. The axis gets as many ticks as its `length` holds labels side by side.
    pub(super) fn spanning(
        title: &str,
        values: impl Iterator<Item = i64> + Clone,
        amount: impl Fn(i64) -> Amount,
        length: f64,
    ) -> Self {
        let least = values.clone().min().unwrap_or(0);
        let most = values.max().unwrap_or(0);
        let [first, last] = [least, most].map(|value| text_width(&amount(value).to_string()));
        let steps = (length / (first.max(last) + 30.0)).max(3.0);
        Self {
            ruler: Ruler::exact(title, amount(least), most, steps),
            least,
            most,
        }
    }

    pub(super) fn across(&self, frame: Frame, value: i64) -> f64 {
        frame.across(&self.ruler, value.saturating_sub(self.least) as f64)
    }

    pub(super) fn up(&self, frame: Frame, value: i64) -> f64 {
        frame.up(&self.ruler, value.saturating_sub(self.least) as f64)
    }
}
