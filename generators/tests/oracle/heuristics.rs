//! Each ratio holds in the delivery-time form: releases and tails of at least 0.

use schedlab::{Instance, Objective, algorithms};

use crate::support::{Dice, lmax, run, triples};

fn with_tails(jobs: &[[i64; 3]]) -> Instance {
    triples(
        &jobs
            .iter()
            .map(|&[release, processing, tail]| (release, processing, -tail))
            .collect::<Vec<_>>(),
    )
}

/// Starts from random instances and climbs towards each heuristic's worst case.
#[test]
fn no_ratio_is_exceeded_and_each_is_approached() {
    for name in [
        "edd",
        "schrage",
        "potts",
        "nowicki-smutnicki",
        "hall-shmoys",
    ] {
        let proved = algorithms::by_name(name)
            .unwrap()
            .proved_ratio(Objective::Lmax)
            .unwrap();
        let numerator = i64::from(proved.numerator);
        let denominator = i64::from(proved.denominator);
        let mut dice = Dice::new(11);
        let mut worst = 0.0_f64;
        for _ in 0..150 {
            let mut jobs: Vec<[i64; 3]> = (0..dice.between(2, 6))
                .map(|_| [0; 3].map(|_| dice.between(1, 100)))
                .collect();
            let mut reached = 0.0;
            for _ in 0..600 {
                let mut changed = jobs.clone();
                for _ in 0..dice.between(1, 3) {
                    let value = &mut changed[dice.between(0, jobs.len() as i64 - 1) as usize]
                        [dice.between(0, 2) as usize];
                    *value = (*value + dice.between(-20, 20) * dice.pick(&[1, 5])).clamp(0, 200);
                }
                let instance = with_tails(&changed);
                let found = lmax(name, &instance);
                let optimum = lmax("exhaustive", &instance);
                assert!(
                    found * denominator <= optimum * numerator,
                    "{name}: {found} for {optimum} on {changed:?}"
                );
                let ratio = found as f64 / optimum.max(1) as f64;
                if ratio >= reached {
                    jobs = changed;
                    reached = ratio;
                }
            }
            worst = worst.max(reached);
        }
        assert!(
            worst > 0.9 * numerator as f64 / denominator as f64,
            "{name} reached only {worst}"
        );
    }
}

#[test]
fn tight_instances_reach_the_ratios() {
    let two_jobs = with_tails(&[[0, 1000, 0], [1, 1, 1000]]);
    assert_eq!(
        (lmax("schrage", &two_jobs), lmax("potts", &two_jobs)),
        (2001, 1002)
    );
    let late_but_urgent = with_tails(&[[0, 1000, 0], [1000, 1, 1]]);
    assert_eq!(
        (
            lmax("edd", &late_but_urgent),
            lmax("exhaustive", &late_but_urgent)
        ),
        (2001, 1002)
    );
    let three_jobs = with_tails(&[[0, 500, 0], [1, 500, 498], [501, 1, 500]]);
    assert_eq!(
        (lmax("potts", &three_jobs), lmax("hall-shmoys", &three_jobs)),
        (1500, 1002)
    );
}

#[test]
fn the_heuristics_improve_on_each_other_and_the_bound_holds() {
    let mut dice = Dice::new(12);
    for _ in 0..4000 {
        let instance = dice.instance(9);
        let bound = run("preemptive", &instance, Objective::Lmax)
            .lower_bound
            .unwrap();
        let [optimum, hall, potts, nowicki, schrage] = [
            "exhaustive",
            "hall-shmoys",
            "potts",
            "nowicki-smutnicki",
            "schrage",
        ]
        .map(|name| lmax(name, &instance));
        assert!(
            [bound, optimum, hall, potts, schrage].is_sorted() && nowicki <= schrage,
            "{instance:?}"
        );
    }
}
