//! How a time or a count of steps grows with the number of jobs: as a power, or exponentially.
//!
//! The method follows the Empirical Scaling Analyzer of Mu, Pushak and Hoos: models are fitted to the median
//! of each size, challenged on the largest sizes, and given bootstrap intervals. We add a constant to each
//! model, and weigh their errors against the noise of the medians. `docs/scaling.md` states the rules.

mod curve;
mod samples;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use statrs::distribution::{ContinuousCDF, Normal};

use self::curve::LogMedian;
pub use self::curve::{Curve, Model};
pub use self::samples::{Observation, Samples, Spread};
use crate::statistics::{Estimate, mean, quantile, sorted};

/// A fit needs this many sizes with a median.
pub const LEAST_SIZES: usize = 3;

const RESAMPLES: usize = 200;
/// The medians must grow by this factor.
const LEAST_GROWTH: f64 = 1.5;
/// No law describes a program better than this, in the logarithm of a median. So a smaller error is luck.
const LEAST_NOISE: f64 = 0.02;
/// Keeps the interval of an exact law wider than the error of the arithmetic.
const ROUNDING_NOISE: f64 = 1e-5;
/// The winner's sum of squared errors must be smaller by this many variances of a median.
const DECISIVE_VARIANCES: f64 = 2.5;
/// A steeper power that fits no better than an exponential curve only imitates it.
const STEEPEST_POWER: f64 = 7.0;
/// An interval must be narrower than this share of the exponent, or of the logarithm of the base.
const WIDEST_SHARE: f64 = 0.8;
/// That of an exponent must also be narrower than this.
const WIDEST_EXPONENTS: f64 = 1.5;
/// A prediction within this factor counts as right.
const TOLERATED_FACTOR: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    /// The model that fits better, if it says something about the rate of growth.
    pub fit: Option<Fit>,
    /// Why there is no verdict.
    pub doubt: Option<Doubt>,
    pub challenge: Option<Challenge>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub curve: Curve,
    /// The exponent of a power, or the base of an exponential.
    pub rate: Estimate,
    pub from_n: u64,
    pub to_n: u64,
}

/// How each model predicts the largest sizes when it is fitted on the others. An error is the factor between
/// prediction and median, as a geometric mean over those sizes, and so at least 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Challenge {
    pub from_n: u64,
    pub power_error: f64,
    pub exponential_error: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    TooFewSizes,
    TooLittleGrowth,
    TooNoisy,
    BothFit,
    PredictsWorse,
    RefutedByTimeOuts,
}

impl Growth {
    pub fn of(samples: &Samples) -> Self {
        let spreads = spreads(samples);
        let data = Medians::of(mostly_finished(&spreads));
        let medians = &data.medians[..];
        if medians.len() < LEAST_SIZES {
            return Self::without_fit(Doubt::TooFewSizes);
        }
        let first = medians[0];
        let last = medians[medians.len() - 1];
        if last.value - first.value < LEAST_GROWTH.ln() {
            return Self::without_fit(Doubt::TooLittleGrowth);
        }
        let (curve, is_decisive) = data.better_curve();
        let challenge = Challenge::of(medians);
        let fit = data.rate(curve).map(|rate| Fit {
            curve,
            rate,
            from_n: first.n as u64,
            to_n: last.n as u64,
        });
        let is_refuted = |(n, spread): &(f64, Spread)| {
            let is_far_above = |limit| limit > TOLERATED_FACTOR.powi(2) * curve.at(*n);
            *n > last.n && spread.share_cut_off() > 0.75 && spread.limit.is_some_and(is_far_above)
        };
        let doubt = if spreads.iter().any(is_refuted) {
            return Self::without_fit(Doubt::RefutedByTimeOuts);
        } else if fit.is_none() {
            Some(Doubt::TooNoisy)
        } else if !is_decisive {
            Some(Doubt::BothFit)
        } else if challenge.speaks_against(curve.model) {
            Some(Doubt::PredictsWorse)
        } else {
            None
        };
        Self {
            fit,
            doubt,
            challenge: Some(challenge),
        }
    }

    fn without_fit(doubt: Doubt) -> Self {
        Self {
            fit: None,
            doubt: Some(doubt),
            challenge: None,
        }
    }

    /// The fit, if nothing casts doubt on its model.
    pub fn verdict(&self) -> Option<Fit> {
        self.fit.filter(|_| self.doubt.is_none())
    }

    /// `None` is undecided.
    pub fn model(&self) -> Option<Model> {
        Some(self.verdict()?.curve.model)
    }

    /// The b of c + a·nᵇ, if a power fits better, even if not decisively.
    pub fn exponent(&self) -> Option<Estimate> {
        let fit = self.fit?;
        (fit.curve.model == Model::Power).then_some(fit.rate)
    }

    /// The b of c + a·bⁿ, if that is the verdict.
    pub fn base(&self) -> Option<Estimate> {
        let fit = self.verdict()?;
        (fit.curve.model == Model::Exponential).then_some(fit.rate)
    }
}

/// The b of a·nᵇ, for values that are known to be a power with no constant. Its interval may be wide.
pub fn plain_exponent(samples: &Samples) -> Option<Estimate> {
    let data = Medians::of(mostly_finished(&spreads(samples)));
    if data.medians.len() < LEAST_SIZES {
        return None;
    }
    data.slope(Curve::without_constant(Model::Power, &data.medians))
}

fn spreads(samples: &Samples) -> Vec<(f64, Spread)> {
    let sizes = samples.iter();
    sizes
        .map(|(&n, observations)| (n as f64, Spread::of(observations)))
        .collect()
}

impl Challenge {
    /// Holds back the largest quarter of the sizes.
    fn of(medians: &[LogMedian]) -> Self {
        let held_back = (medians.len() / 4).max(1);
        let (smaller, largest) = medians.split_at(medians.len() - held_back);
        let error = |model| {
            let curve = Curve::through(model, smaller);
            let errors = largest
                .iter()
                .map(|median| (curve.at(median.n).ln() - median.value).abs());
            mean(errors).unwrap_or(0.0).exp()
        };
        Self {
            from_n: largest[0].n as u64,
            power_error: error(Model::Power),
            exponential_error: error(Model::Exponential),
        }
    }

    fn speaks_against(&self, model: Model) -> bool {
        let (own, other) = match model {
            Model::Power => (self.power_error, self.exponential_error),
            Model::Exponential => (self.exponential_error, self.power_error),
        };
        own > TOLERATED_FACTOR * other
    }
}

/// The sizes up to the one after which most have lost their median. A later size that keeps it had luck.
fn mostly_finished(spreads: &[(f64, Spread)]) -> &[(f64, Spread)] {
    let mut surplus = 0;
    let surpluses = spreads.iter().zip(1..).map(|((_, spread), end)| {
        surplus += if spread.median().is_some() { 1 } else { -1 };
        (surplus, end)
    });
    &spreads[..surpluses.max().map_or(0, |(_, end)| end)]
}

/// The sizes whose median stands.
struct Medians {
    medians: Vec<LogMedian>,
    /// For each size, how its median changes in each resample of its instances.
    changes: Vec<Vec<f64>>,
    /// The variance of a median that the spread of the instances explains.
    variance: f64,
    instances: usize,
}

impl Medians {
    fn of(spreads: &[(f64, Spread)]) -> Self {
        let mut normals = normals(0);
        let mut medians = Vec::new();
        let mut changes: Vec<Vec<f64>> = Vec::new();
        let mut instances = 0;
        for (n, spread) in spreads.iter().filter(|(n, _)| *n > 0.0) {
            let Some(median) = spread.median().filter(|&median| median > 0.0) else {
                continue;
            };
            medians.push(LogMedian {
                n: *n,
                value: median.ln(),
            });
            let draws = normals.by_ref().take(RESAMPLES);
            changes.push(draws.map(|draw| spread.resampled_change(draw)).collect());
            instances += spread.count();
        }
        let squares = changes.iter().flatten().map(|change| change * change);
        Self {
            variance: mean(squares).unwrap_or(0.0),
            medians,
            changes,
            instances,
        }
    }

    /// The variance of a median about the `curve`, which has three parameters. Its errors count as far as they
    /// exceed what chance makes of the spread of the instances.
    fn variance_about(&self, curve: Curve) -> f64 {
        // Three parameters can meet three lone values however noisy they are.
        let curve = match self.instances {
            3 => Curve::without_constant(curve.model, &self.medians),
            _ => curve,
        };
        let freedom = (self.medians.len() - 3).max(1) as f64;
        let chance = self.variance * (2.0 / freedom).sqrt();
        let of_errors = curve.squared_error(&self.medians) / freedom - chance;
        of_errors.max(self.variance)
    }

    /// With whether it is better beyond the noise.
    fn better_curve(&self) -> (Curve, bool) {
        let power = Curve::through(Model::Power, &self.medians);
        let exponential = Curve::through(Model::Exponential, &self.medians);
        let lead = exponential.squared_error(&self.medians) - power.squared_error(&self.medians);
        let better = if lead >= 0.0 { power } else { exponential };
        let variance = self.variance_about(better).max(LEAST_NOISE.powi(2));
        if lead.abs() > DECISIVE_VARIANCES * variance {
            (better, true)
        } else if power.slope > STEEPEST_POWER {
            (exponential, true)
        } else {
            (better, false)
        }
    }

    /// The exponent or the base with its interval, unless that is too wide to say anything.
    fn rate(&self, curve: Curve) -> Option<Estimate> {
        let slope = self.slope(curve)?;
        let width = slope.high - slope.low;
        let is_narrow = width < WIDEST_SHARE * slope.value;
        match curve.model {
            Model::Power => (is_narrow && width < WIDEST_EXPONENTS).then_some(slope),
            Model::Exponential => is_narrow.then_some(slope.map(f64::exp)),
        }
    }

    /// The curve's slope with its bootstrap interval.
    ///
    /// Each resample also gets normal noise for the part of the curve's error that the instances do not
    /// explain. That is all the noise there is where each size has one instance.
    fn slope(&self, curve: Curve) -> Option<Estimate> {
        let misfit = (self.variance_about(curve) - self.variance).sqrt();
        let misfit = misfit.max(ROUNDING_NOISE);
        let mut normals = normals(1);
        let slopes = sorted((0..RESAMPLES).map(|resample| {
            let mut medians = self.medians.clone();
            for ((median, changes), normal) in
                medians.iter_mut().zip(&self.changes).zip(&mut normals)
            {
                median.value += changes[resample] + misfit * normal;
            }
            curve.refitted(&medians).slope
        }));
        // The noise is itself estimated, so few instances widen the interval as Student's does.
        let freedom = (self.instances - 3).max(1) as f64;
        let widening = Estimate::around(0.0, 1.0, freedom)?.high / 1.96;
        let slope = curve.slope;
        let end = |share| Some(slope + widening * (quantile(&slopes, share)? - slope));
        Some(Estimate {
            value: slope,
            low: end(0.025)?.min(slope),
            high: end(0.975)?.max(slope),
        })
    }
}

/// Standard normal draws. They are seeded, so that the same tables always give the same report.
fn normals(seed: u64) -> impl Iterator<Item = f64> {
    const STEPS: usize = 1024;
    static QUANTILES: LazyLock<[f64; STEPS]> = LazyLock::new(|| {
        let share = |step: usize| (step as f64 + 0.5) / STEPS as f64;
        std::array::from_fn(|step| Normal::standard().inverse_cdf(share(step)))
    });
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    std::iter::repeat_with(move || QUANTILES[random.next_u32() as usize % STEPS])
}
