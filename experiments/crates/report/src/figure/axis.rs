//! An axis: its scale, its range and its ticks.

use crate::typeset::{scientific, with_commas, wrapped};
use schedlab_analysis::statistics::{maximum, minimum, sorted};
use schedlab_base::units::Amount;

/// Up to this many measured values each get a tick.
const MOST_MEASURED_TICKS: usize = 12;
/// Of one line of a label on a level axis. The longest exact amount has this many.
const MOST_LABEL_CHARACTERS: f64 = 21.0;
/// The room beyond the outermost values, as a share of their span.
const MARGIN: f64 = 0.045;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Linear,
    Logarithmic,
    /// Linear up to about this value, and logarithmic beyond, so that zero has a place.
    LogarithmicFrom(f64),
}

pub(crate) struct Axis {
    label: String,
    scale: Scale,
    /// Values that the axis spans even if no point has them.
    included: Vec<f64>,
    has_measured_ticks: bool,
    /// If there are any, the axis has the places 0, 1, … with these names, from the left or the bottom.
    names: Vec<String>,
}

/// An axis that is fitted to its values.
pub(crate) struct Ruler {
    pub label: String,
    pub scale: Scale,
    pub names: Vec<String>,
    /// The two ends, as [`Scale::stretch`] gives them.
    pub ends: (f64, f64),
    pub ticks: Vec<Tick>,
}

pub(crate) struct Tick {
    pub value: f64,
    pub label: String,
}

impl Scale {
    /// A coordinate in which equal steps are equally long on the page.
    pub(super) fn stretch(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic => value.log10(),
            Self::LogarithmicFrom(unit) => (value / unit).asinh(),
        }
    }
}

impl Axis {
    /// It spans its values and no more.
    pub(crate) fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            scale: Scale::Linear,
            included: Vec::new(),
            has_measured_ticks: false,
            names: Vec::new(),
        }
    }

    pub(crate) fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    pub(crate) fn from_zero(label: impl Into<String>) -> Self {
        Self::linear(label).including(0.0)
    }

    pub(crate) fn percent(label: impl Into<String>) -> Self {
        Self::from_zero(label).including(100.0)
    }

    pub(crate) fn logarithmic(label: impl Into<String>) -> Self {
        Self {
            scale: Scale::Logarithmic,
            ..Self::linear(label)
        }
    }

    /// Linear from zero to about `unit`, which is a power of ten, and logarithmic beyond.
    pub(crate) fn logarithmic_from(label: impl Into<String>, unit: f64) -> Self {
        Self {
            scale: Scale::LogarithmicFrom(unit),
            ..Self::from_zero(label)
        }
    }

    /// From zero, and logarithmic if the positive `values` span several powers of ten.
    pub(crate) fn spread_from_zero(
        label: impl Into<String>,
        values: impl Iterator<Item = f64>,
    ) -> Self {
        let positive = sorted(values.filter(|value| value.is_finite() && *value > 0.0));
        match (positive.first(), positive.last()) {
            (Some(&least), Some(&most)) if most > 30.0 * least => {
                Self::logarithmic_from(label, 10_f64.powf(least.max(most / 1e3).log10().floor()))
            }
            _ => Self::from_zero(label),
        }
    }

    /// For a size or a parameter that took the given `values`, each of which gets a tick.
    pub(crate) fn measured(label: impl Into<String>, values: impl Iterator<Item = f64>) -> Self {
        let values = sorted(values);
        let most = values.last().copied().unwrap_or(0.0);
        let scale = match values.iter().find(|&&value| value > 0.0) {
            Some(&least) if values[0] > 0.0 && most >= 4.0 * least => Scale::Logarithmic,
            Some(&least) if values[0] == 0.0 && most >= 10.0 * least => {
                Scale::LogarithmicFrom(least)
            }
            _ => Scale::Linear,
        };
        Self {
            scale,
            ..Self::linear(label).with_measured_ticks()
        }
    }

    pub(crate) fn with_measured_ticks(self) -> Self {
        Self {
            has_measured_ticks: true,
            ..self
        }
    }

    pub(crate) fn named(label: impl Into<String>, names: impl IntoIterator<Item = String>) -> Self {
        Self {
            names: names.into_iter().collect(),
            ..Self::linear(label)
        }
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        self.scale.stretch(value).is_finite()
    }

    pub(super) fn fitted(self, values: impl Iterator<Item = f64>) -> Ruler {
        let mut values = sorted(values.filter(|&value| self.shows(value)));
        values.dedup();
        let spanned = || values.iter().chain(&self.included).copied();
        let least = minimum(spanned()).unwrap_or(1.0);
        let most = maximum(spanned()).unwrap_or(1.0);
        let mut ends = (self.scale.stretch(least), self.scale.stretch(most));
        let mut ticks = Vec::new();
        if self.names.is_empty() {
            let margin = if ends.1 > ends.0 {
                MARGIN * (ends.1 - ends.0)
            } else {
                1_f64.max(ends.0.abs() * 1e-9)
            };
            ends = (ends.0 - margin, ends.1 + margin);
            if self.has_measured_ticks && values.len() <= MOST_MEASURED_TICKS {
                ticks.extend(values.iter().map(|&value| Tick::plain(value)));
            } else {
                ticks = round_ticks(
                    self.scale,
                    ends,
                    spanned().all(|value| value.fract() == 0.0),
                );
            }
        } else {
            // There may be unnamed places below 0.
            let lowest = if least < -0.5 { least - 0.4 } else { -0.5 };
            ends = (lowest, self.names.len() as f64 - 0.5);
            let named = self.names.iter().enumerate();
            ticks.extend(named.map(|(place, name)| Tick {
                value: place as f64,
                label: name.clone(),
            }));
        }
        Ruler {
            label: self.label,
            scale: self.scale,
            names: self.names,
            ends,
            ticks,
        }
    }
}

impl Tick {
    fn plain(value: f64) -> Self {
        // Twelve digits hide the error of a multiple such as 3 × 0.1.
        let value = schedlab_analysis::significance::without_noise(value) + 0.0;
        Self {
            value,
            label: with_commas(&value.to_string()).replace('-', "−"),
        }
    }
}

/// Ticks at round values between the stretched `ends`.
fn round_ticks(scale: Scale, ends: (f64, f64), is_whole: bool) -> Vec<Tick> {
    let is_within = |value: &f64| (ends.0..=ends.1).contains(&scale.stretch(*value));
    let multiples = |factors: &'static [f64], least_power: i32| -> Vec<f64> {
        let powers = (least_power..20).map(|power| 10_f64.powi(power));
        let values = powers.flat_map(|power| factors.iter().map(move |factor| factor * power));
        values.filter(is_within).collect()
    };
    let mut values = match scale {
        Scale::Linear => return even_ticks(ends.0, ends.1, is_whole),
        Scale::Logarithmic if ends.1 - ends.0 < 0.8 => {
            let ticks = even_ticks(10_f64.powf(ends.0), 10_f64.powf(ends.1), is_whole);
            // Two digits of a power of ten tell ticks apart only if they are not too close.
            if ends.1 - ends.0 < 0.3 {
                return ticks;
            }
            ticks.iter().map(|tick| tick.value).collect()
        }
        Scale::Logarithmic if ends.1 - ends.0 < 2.2 => multiples(&[1.0, 2.0, 5.0], -12),
        Scale::Logarithmic => multiples(&[1.0], -12),
        Scale::LogarithmicFrom(unit) => {
            let factors: &[f64] = if ends.1 < 5.5 {
                &[1.0, 2.0, 5.0]
            } else {
                &[1.0]
            };
            multiples(factors, unit.log10().round() as i32)
        }
    };
    let stride = values.len().div_ceil(8).max(1);
    values = values.into_iter().step_by(stride).collect();
    // One axis keeps to one notation.
    let needs_powers = values
        .iter()
        .any(|value| !(0.000_9..=10_000.0).contains(value));
    let tick = |value: f64| match needs_powers {
        true => Tick {
            value,
            label: scientific(value),
        },
        false => Tick::plain(value),
    };
    let zero = is_within(&0.0).then(|| Tick::plain(0.0));
    zero.into_iter()
        .chain(values.into_iter().map(tick))
        .collect()
}

fn even_ticks(least: f64, most: f64, is_whole: bool) -> Vec<Tick> {
    let rough = ((most - least) / 6.5).max(if is_whole { 1.0 } else { 0.0 });
    let power = 10_f64.powf(rough.log10().floor());
    let least = (least / power).ceil() as i64;
    let most = (most / power).floor() as i64;
    round_multiples(least, most, rough / power)
        .take(8)
        .map(|multiple| Tick::plain(multiple as f64 * power))
        .collect()
}

/// The multiples between two integers of the least round step that is at least `rough`.
fn round_multiples(least: i64, most: i64, rough: f64) -> impl Iterator<Item = i64> {
    let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|factor| factor * 10_i64.pow(power)));
    let step = steps.find(|&step| step as f64 >= rough).unwrap_or(i64::MAX);
    let first = least.div_euclid(step) + i64::from(least.rem_euclid(step) > 0);
    (first..=most.div_euclid(step)).map(move |multiple| multiple * step)
}

impl Ruler {
    /// For exact amounts, which may be too large for a float to tell apart. So its values are counted from
    /// `least`, in the amounts' own steps. It has at most `most_steps` steps between its ticks.
    pub(crate) fn exact(label: &str, least: Amount, most: i64, most_steps: f64) -> Self {
        let span = most.abs_diff(least.scaled).max(1) as f64;
        let tick = |scaled: i64| Tick {
            value: scaled.abs_diff(least.scaled) as f64,
            label: Amount { scaled, ..least }.to_string(),
        };
        let multiples = round_multiples(least.scaled, most, span / most_steps);
        Self {
            label: label.to_owned(),
            scale: Scale::Linear,
            names: Vec::new(),
            ends: (0.0, span),
            ticks: multiples.map(tick).collect(),
        }
    }

    pub(crate) fn with_margins(self) -> Self {
        let (least, most) = self.ends;
        let margin = MARGIN * (most - least);
        Self {
            ends: (least - margin, most + margin),
            ..self
        }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        ((self.scale.stretch(value) - self.ends.0) / (self.ends.1 - self.ends.0)).clamp(0.0, 1.0)
    }

    /// The lines of each label on a level axis that is `characters` wide. A name cannot be guessed from its
    /// neighbours, so it is broken to fit its place, if that holds a short word.
    pub(super) fn level_labels(&self, characters: f64) -> Vec<Vec<String>> {
        let place = (characters / self.ticks.len() as f64 - 1.0).min(MOST_LABEL_CHARACTERS);
        let lines =
            |label: &str, most: f64| wrapped(label, most, |line| line.chars().count() as f64);
        if !self.names.is_empty() && place >= 6.0 {
            return self
                .ticks
                .iter()
                .map(|tick| lines(&tick.label, place))
                .collect();
        }
        let labels = self.spaced_labels(characters).into_iter();
        labels
            .map(|label| lines(label, MOST_LABEL_CHARACTERS))
            .collect()
    }

    /// The ticks' labels side by side on an axis that is `characters` wide. One that would run into the
    /// label after it is left empty.
    fn spaced_labels(&self, characters: f64) -> Vec<&str> {
        let mut labels = vec![""; self.ticks.len()];
        let mut free_until = f64::INFINITY;
        for (label, tick) in labels.iter_mut().zip(&self.ticks).rev() {
            let centre = self.share(tick.value) * characters;
            let narrow = tick.label.matches([',', '.']).count() as f64;
            let radius = (tick.label.chars().count() as f64 - narrow / 2.0 + 0.5) / 2.0;
            if centre + radius <= free_until {
                *label = &tick.label;
                free_until = centre - radius;
            }
        }
        labels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> String {
        let ruler = axis.fitted(values.iter().copied());
        ruler.spaced_labels(100.0).join(" ")
    }

    #[test]
    fn ticks_stand_at_measured_or_round_values() {
        let sizes = [1e3, 3e3, 1e4, 1e5];
        assert_eq!(
            labels(Axis::measured("", sizes.into_iter()), &sizes),
            "1,000 3,000 10,000 100,000"
        );
        assert_eq!(labels(Axis::logarithmic(""), &[9e2, 2e5]), "10³ 10⁴ 10⁵");
        assert_eq!(labels(Axis::linear(""), &[-0.1, 0.3]), "−0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(Axis::linear(""), &[7.0, 8.0]), "7 8");
        let names = ["adjacent-swap", "best-insertion"].map(str::to_owned);
        let named = Axis::named("", names).fitted([0.0, 1.0].into_iter());
        assert_eq!(
            named.level_labels(22.0),
            [["adjacent-", "swap"], ["best-", "insertion"]]
        );
        let least = Amount {
            scaled: 10_i64.pow(17) - 3,
            decimals: 1,
        };
        let exact = Ruler::exact("", least, least.scaled + 9, 2.0);
        assert_eq!(
            exact.spaced_labels(100.0),
            ["10000000000000000", "10000000000000000.5"]
        );
    }
}
