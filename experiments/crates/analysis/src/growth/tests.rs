use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn exact(sizes: &[u64], law: impl Fn(f64) -> f64) -> Samples {
    let sample = |&n: &u64| (n, vec![Observation::Finished(law(n as f64))]);
    sizes.iter().map(sample).collect()
}

#[track_caller]
fn assert_covers(estimate: Option<Estimate>, truth: f64) {
    let Estimate { low, high, .. } = estimate.expect("there is no estimate");
    assert!(low <= truth && truth <= high, "{low} to {high}");
    assert!(high - low < 0.05 * truth, "{low} to {high}");
}

#[test]
fn exact_laws_are_found_behind_a_start_up_time() {
    let power = Growth::of(&exact(&[100, 300, 1000, 3000, 9000], |n| {
        0.14 + 1e-7 * n * n
    }));
    assert_covers(power.exponent(), 2.0);
    let in_a_minute = power.verdict().unwrap().curve.size_at(60.0).unwrap();
    assert_eq!(in_a_minute.round(), (59.86e7_f64).sqrt().round());
    let exponential = Growth::of(&exact(&[8, 12, 16, 20, 24], |n| 0.01 + 1e-6 * n.exp2()));
    assert_eq!(exponential.model(), Some(Model::Exponential));
    assert_covers(exponential.base(), 2.0);
    let challenge = exponential.challenge.unwrap();
    assert!(challenge.exponential_error < 1.01 && challenge.power_error > 1.2);
    let steep = Growth::of(&exact(&[8, 10, 12, 14, 16], |n| n.powi(9)));
    assert_covers(steep.exponent(), 9.0);
}

/// The expected value is from SciPy 1.17's `linregress` on the logarithms.
#[test]
fn the_plain_exponent_is_the_least_squares_slope() {
    let exponent = plain_exponent(&exact(&[10, 20, 80], |n| 100.0 + n * n)).unwrap();
    assert!((exponent.value - 1.6993).abs() < 1e-4, "{exponent:?}");
}

#[test]
fn data_that_cannot_tell_are_undecided() {
    let doubt = |sizes: &[u64], law: fn(f64) -> f64| Growth::of(&exact(sizes, law)).doubt;
    assert_eq!(doubt(&[10, 1000], |n| n), Some(Doubt::TooFewSizes));
    assert_eq!(doubt(&[1, 10, 100], |_| 0.0), Some(Doubt::TooFewSizes));
    let start_up = |n| 0.14 + 1e-7 * n * n;
    assert_eq!(
        doubt(&[50, 100, 200, 400], start_up),
        Some(Doubt::TooLittleGrowth)
    );
    assert_eq!(
        doubt(&[100, 105, 110, 115], |n| n.powi(3)),
        Some(Doubt::BothFit)
    );
    let zigzag = |n: f64| n * if n % 20.0 == 0.0 { 4.0 } else { 1.0 };
    let noisy = Growth::of(&exact(&[10, 20, 30, 40], zigzag));
    assert_eq!((noisy.doubt, noisy.fit), (Some(Doubt::TooNoisy), None));
}

#[test]
fn a_median_stands_while_fewer_than_half_are_cut_off() {
    let with_cut_off = |count| {
        let mut observations = [1.0, 2.0, 3.0, 4.0].map(Observation::Finished).to_vec();
        // Even a run that was cut off early counts as the slowest.
        observations.extend(vec![Observation::CutOff(0.5); count]);
        Spread::of(&observations).middle()
    };
    assert_eq!(with_cut_off(3), Some(Observation::Finished(4.0)));
    assert_eq!(with_cut_off(4), Some(Observation::CutOff(0.5)));
}

#[test]
fn time_outs_refute_a_curve_that_promises_quick_runs() {
    let mut samples = exact(&[10, 20, 40, 80], |n| n * n);
    samples.insert(160, vec![Observation::CutOff(20_000.0)]);
    assert_eq!(Growth::of(&samples).model(), Some(Model::Power));
    samples.insert(160, vec![Observation::CutOff(1e6)]);
    assert_eq!(Growth::of(&samples).doubt, Some(Doubt::RefutedByTimeOuts));
}

#[test]
fn a_lucky_size_among_time_outs_is_not_fitted() {
    let mut samples = exact(&[10, 20, 40, 80], |n| n * n);
    samples.insert(160, vec![Observation::CutOff(9000.0)]);
    samples.insert(161, vec![Observation::CutOff(9000.0)]);
    samples.insert(162, vec![Observation::Finished(8000.0)]);
    assert_covers(Growth::of(&samples).exponent(), 2.0);
}

#[derive(Clone, Copy)]
enum Law {
    Power(f64),
    NLogN,
    Exponential(f64),
}

impl Law {
    fn at(self, n: f64) -> f64 {
        match self {
            Self::Power(exponent) => n.powf(exponent),
            Self::NLogN => n * n.ln(),
            Self::Exponential(base) => base.powf(n),
        }
    }
}

/// Makes the studies that `docs/scaling.md` describes.
struct Simulation(ChaCha8Rng);

impl Simulation {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.next_u32() as usize % options.len()]
    }

    fn sizes(&mut self, law: Law) -> Vec<f64> {
        let count = self.pick(&[6, 8, 10]);
        let is_geometric = self.pick(&[false, true]);
        let (least, most) = match law {
            Law::Exponential(base) => {
                let span = self.pick(&[1e2_f64, 1e3, 1e4, 1e5]).log(base);
                let least = (span * self.pick(&[0.15, 0.4, 1.0])).max(2.0);
                (least, least + span)
            }
            _ if is_geometric => (100.0, 100.0 * self.pick(&[16.0, 32.0, 100.0, 1000.0])),
            _ => (100.0, 100.0 * f64::from(count)),
        };
        let shares = (0..count).map(|step| f64::from(step) / f64::from(count - 1));
        let size = |share: f64| match is_geometric {
            true => least * (most / least).powf(share),
            false => least + (most - least) * share,
        };
        shares.map(|share| size(share).round()).collect()
    }

    fn samples(&mut self, law: Law) -> Samples {
        let sizes = self.sizes(law);
        let instances = self.pick(&[5, 7, 10, 20]);
        let noise = self.pick(&[0.05, 0.1, 0.2, 0.3, 0.5]);
        let smallest = law.at(sizes[0]);
        let largest = law.at(sizes[sizes.len() - 1]);
        let start = self.pick(&[0.0, smallest, 3.0 * smallest, 0.01 * largest]);
        let mut runs = Vec::new();
        for &n in &sizes {
            let draws = normals(self.0.next_u64()).take(instances);
            runs.extend(draws.map(|draw| (n, (start + law.at(n)) * (noise * draw).exp())));
        }
        let share_cut_off = self.pick(&[0.0, 0.1, 0.2, 0.3]);
        let limited_from = self.pick(&[0.0, sizes[sizes.len() - 1]]);
        let limited = runs.iter().filter(|(n, _)| *n >= limited_from);
        let times = sorted(limited.map(|&(_, time)| time));
        let limit = quantile(&times, 1.0 - share_cut_off).unwrap();
        let mut samples = Samples::new();
        for (n, time) in runs {
            samples
                .entry(n as u64)
                .or_default()
                .push(match time > limit {
                    true => Observation::CutOff(limit),
                    false => Observation::Finished(time),
                });
        }
        samples
    }
}

#[test]
fn verdicts_on_noisy_censored_laws_are_right_and_their_intervals_cover_the_truth() {
    const STUDIES_OF_EACH_LAW: usize = 200;
    let powers = [1.0, 1.5, 2.0, 3.0, 4.0].map(Law::Power);
    let exponentials = [1.05, 1.1, 1.3, 1.6, 2.0].map(Law::Exponential);
    let laws = [&powers[..], &[Law::NLogN], &exponentials].concat();
    let mut simulation = Simulation(ChaCha8Rng::seed_from_u64(2015));
    let mut is_wrong = Vec::new();
    let mut is_undecided = Vec::new();
    let mut is_covered = Vec::new();
    for law in laws.repeat(STUDIES_OF_EACH_LAW) {
        let verdict = Growth::of(&simulation.samples(law)).verdict();
        let (model, truth) = match law {
            Law::Power(exponent) => (Model::Power, Some(exponent)),
            Law::NLogN => (Model::Power, None),
            Law::Exponential(base) => (Model::Exponential, Some(base)),
        };
        is_undecided.push(verdict.is_none());
        is_wrong.push(verdict.is_some_and(|fit| fit.curve.model != model));
        if let Some((fit, truth)) = verdict.zip(truth) {
            is_covered
                .push(fit.curve.model == model && (fit.rate.low..=fit.rate.high).contains(&truth));
        }
    }
    let share = |flags: Vec<bool>| mean(flags.into_iter().map(f64::from)).unwrap();
    let [wrong, undecided, covered] = [is_wrong, is_undecided, is_covered].map(share);
    println!("wrong {wrong:.4}, undecided {undecided:.4}, covered {covered:.4}");
    assert!(wrong < 0.02 && undecided < 0.15 && covered >= 0.9);
}
