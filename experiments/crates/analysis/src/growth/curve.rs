//! The two models of growth, fitted by least squares on the logarithms of the values.

const MOST_STEPS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// c + a·nᵇ
    Power,
    /// c + a·bⁿ
    Exponential,
}

/// A size with the logarithm of its median.
#[derive(Clone, Copy, Debug)]
pub(super) struct LogMedian {
    pub n: f64,
    pub value: f64,
}

/// `constant + exp(level + slope · x)`, where x is ln n for a power and n for an exponential, and is counted
/// from `origin`. The constant, such as a program's start, is never negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    pub model: Model,
    pub constant: f64,
    has_constant: bool,
    level: f64,
    pub(super) slope: f64,
    origin: f64,
}

impl Model {
    pub fn name(self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Exponential => "exponential",
        }
    }

    fn x(self, n: f64) -> f64 {
        match self {
            Self::Power => n.ln(),
            Self::Exponential => n,
        }
    }
}

impl Curve {
    /// The best curve through at least two `medians`, by rising size. Two get no constant.
    pub(super) fn through(model: Model, medians: &[LogMedian]) -> Self {
        let [first, .., next_to_last, last] = *medians else {
            return Self::without_constant(model, medians);
        };
        // The error can have two valleys: growth from the first size on, and a late rise from a constant.
        let early = Self::chord(model, first, last).refitted(medians);
        let late = Self {
            constant: first.value.exp(),
            ..Self::chord(model, next_to_last, last)
        };
        let late = late.refitted(medians);
        if late.squared_error(medians) < early.squared_error(medians) {
            late
        } else {
            early
        }
    }

    pub(super) fn without_constant(model: Model, medians: &[LogMedian]) -> Self {
        let line = Self {
            has_constant: false,
            ..Self::chord(model, medians[0], medians[medians.len() - 1])
        };
        line.refitted(medians)
    }

    fn chord(model: Model, from: LogMedian, to: LogMedian) -> Self {
        let origin = model.x(to.n);
        Self {
            model,
            constant: 0.0,
            has_constant: true,
            level: to.value,
            slope: (to.value - from.value) / (origin - model.x(from.n)),
            origin,
        }
    }

    pub fn at(&self, n: f64) -> f64 {
        self.constant + self.growing_part(n)
    }

    /// The size at which the curve rises through `value`.
    pub fn size_at(&self, value: f64) -> Option<f64> {
        let x = self.origin + ((value - self.constant).ln() - self.level) / self.slope;
        let n = match self.model {
            Model::Power => x.exp(),
            Model::Exponential => x,
        };
        (self.slope > 0.0 && n.is_finite() && n >= 1.0).then_some(n)
    }

    fn growing_part(&self, n: f64) -> f64 {
        (self.level + self.slope * (self.model.x(n) - self.origin)).exp()
    }

    pub(super) fn squared_error(&self, medians: &[LogMedian]) -> f64 {
        let error = |median: &LogMedian| median.value - self.at(median.n).ln();
        medians.iter().map(|median| error(median).powi(2)).sum()
    }

    /// The bottom of the error's valley in which this curve lies, by the method of Levenberg and Marquardt.
    pub(super) fn refitted(mut self, medians: &[LogMedian]) -> Self {
        let mut error = self.squared_error(medians);
        let mut damping = 1e-4;
        for _ in 0..MOST_STEPS {
            let next = self.step(medians, damping);
            let next_error = next.squared_error(medians);
            let has_settled = (error - next_error).abs() <= 1e-5 * error + 1e-20;
            if next_error < error {
                self = next;
                error = next_error;
                damping /= 10.0;
            } else {
                damping *= 20.0;
            }
            if has_settled {
                break;
            }
        }
        self
    }

    /// Solves the damped normal equations for the changes of level, slope and constant.
    fn step(&self, medians: &[LogMedian], damping: f64) -> Self {
        let mut equations = [[0.0; 4]; 3];
        for median in medians {
            let growing = self.growing_part(median.n);
            let value = self.constant + growing;
            let x = self.model.x(median.n) - self.origin;
            let error = median.value - value.ln();
            let terms = [growing / value, x * growing / value, 1.0 / value, error];
            for (equation, derivative) in equations.iter_mut().zip(terms) {
                for (sum, term) in equation.iter_mut().zip(terms) {
                    *sum += derivative * term;
                }
            }
        }
        for (unknown, equation) in equations.iter_mut().enumerate() {
            equation[unknown] *= 1.0 + damping;
        }
        for unknown in 0..2 {
            let pivot = equations[unknown];
            for equation in &mut equations[unknown + 1..] {
                let factor = equation[unknown] / pivot[unknown];
                for (sum, term) in equation.iter_mut().zip(pivot) {
                    *sum -= factor * term;
                }
            }
        }
        // The constant is solved first, so that the others allow for its bound.
        let [of_level, of_slope, of_constant] = equations;
        let constant = match self.has_constant {
            true => (of_constant[3] / of_constant[2]).max(-self.constant),
            false => 0.0,
        };
        let slope = (of_slope[3] - of_slope[2] * constant) / of_slope[1];
        let level = (of_level[3] - of_level[2] * constant - of_level[1] * slope) / of_level[0];
        Self {
            constant: self.constant + constant,
            level: self.level + level,
            slope: self.slope + slope,
            ..*self
        }
    }
}
