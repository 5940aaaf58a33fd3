//! The fast membership tests against their definitions, read over all pairs.

use schedlab::algorithms::metric;
use schedlab::areas::{Area, Ratio, beta_interval, distance};
use schedlab::{Instance, Job, Objective};

use crate::support::{Dice, front, run, triples, values};

fn pairs(jobs: &[Job]) -> impl Iterator<Item = (&Job, &Job)> {
    jobs.iter()
        .flat_map(move |i| jobs.iter().map(move |j| (i, j)))
}

/// Whether d − p − βr does not rise with d, for β = numerator / denominator.
fn admits(jobs: &[Job], (numerator, denominator): (i64, i64)) -> bool {
    let level = |job: &Job| denominator * (job.due - job.processing) - numerator * job.release;
    pairs(jobs).all(|(i, j)| i.due >= j.due || level(i) >= level(j))
}

/// An end of the interval is 0 or the root of some pair.
fn admissible_roots(jobs: &[Job]) -> Vec<(i64, i64)> {
    let root = |(i, j): (&Job, &Job)| {
        (
            j.due - j.processing - i.due + i.processing,
            j.release - i.release,
        )
    };
    let roots = pairs(jobs)
        .map(root)
        .chain([(0, 1), (1, 1)])
        .filter(|root| root.0 >= 0 && root.1 > 0);
    roots.filter(|&root| admits(jobs, root)).collect()
}

fn by_definition(area: Area, jobs: &[Job]) -> bool {
    let all = |holds: fn(&Job, &Job) -> bool| pairs(jobs).all(|(i, j)| holds(i, j));
    match area {
        Area::Lazarev2020 => admits(jobs, (1, 1)),
        Area::Lazarev2016 => !admissible_roots(jobs).is_empty(),
        Area::Lazarev2016Safe => admissible_roots(jobs).iter().any(|root| root.0 >= root.1),
        Area::Hoogeveen => all(|i, j| i.due - i.processing - i.release <= j.due - j.release),
        Area::ShortInversions => all(|i, j| {
            i.release >= j.release
                || i.due <= j.due
                || (j.release - i.release).max(i.due - j.due) <= i.processing
        }),
        Area::EqualLength => all(|i, j| i.processing == j.processing),
        Area::EqualRelease => all(|i, j| i.release == j.release),
        Area::Agreeable => all(|i, j| i.release >= j.release || i.processing <= j.processing),
        other => panic!("{other:?} has no definition here"),
    }
}

#[test]
fn membership_equals_the_definition_and_a_violation_is_a_witness() {
    let mut dice = Dice::new(13);
    let mut members = vec![0; Area::ALL.len()];
    for _ in 0..20_000 {
        let jobs = dice.jobs(7);
        let instance = Instance::new(jobs.clone()).unwrap();
        for (&area, members) in Area::ALL.iter().zip(&mut members) {
            assert_eq!(
                area.contains(&instance),
                by_definition(area, &jobs),
                "{area:?} {jobs:?}"
            );
            match area.violation(&instance) {
                None => *members += usize::from(jobs.len() > 2),
                Some(pairs) => {
                    let witness: Vec<Job> = pairs
                        .iter()
                        .flat_map(|&(i, j)| [jobs[i], jobs[j]])
                        .collect();
                    assert!(!by_definition(area, &witness), "{area:?} {jobs:?}");
                }
            }
        }
        let proved = [
            Area::Lazarev2020,
            Area::Lazarev2016Safe,
            Area::Hoogeveen,
            Area::EqualRelease,
        ];
        assert!(
            !proved.iter().any(|area| area.contains(&instance))
                || Area::ShortInversions.contains(&instance)
        );
    }
    assert!(members.iter().all(|&count| count > 50), "{members:?}");
}

#[test]
fn the_beta_interval_is_exact() {
    let mut dice = Dice::new(14);
    for _ in 0..20_000 {
        let jobs = dice.jobs(5);
        let Some(interval) = beta_interval(&Instance::new(jobs.clone()).unwrap()) else {
            continue;
        };
        let nudged = |beta: Ratio, by: i64| {
            (
                beta.numerator() * 100_000 + by,
                beta.denominator() * 100_000,
            )
        };
        assert!(admits(&jobs, nudged(interval.least, 0)), "{jobs:?}");
        assert!(
            interval.least == Ratio::ZERO || !admits(&jobs, nudged(interval.least, -1)),
            "{jobs:?}"
        );
        match interval.most {
            Some(most) => {
                assert!(
                    admits(&jobs, nudged(most, 0)) && !admits(&jobs, nudged(most, 1)),
                    "{jobs:?}"
                )
            }
            None => assert!(admits(&jobs, (1_000_000, 1)), "{jobs:?}"),
        }
    }
}

/// Lowers due dates pair by pair until every inversion is short.
fn lowered(mut jobs: Vec<Job>) -> Vec<Job> {
    jobs.sort_by_key(|job| job.release);
    for i in (0..jobs.len()).rev() {
        for j in i + 1..jobs.len() {
            let wait = jobs[j].release - jobs[i].release;
            let allowance = if wait <= jobs[i].processing {
                jobs[i].processing
            } else {
                0
            };
            if wait > 0 {
                jobs[i].due = jobs[i].due.min(jobs[j].due + allowance);
            }
        }
    }
    jobs
}

#[test]
fn the_distance_is_that_of_the_lowered_due_dates() {
    let mut dice = Dice::new(15);
    let mut outside = 0;
    for _ in 0..10_000 {
        let mut jobs = dice.jobs(20);
        let instance = Instance::new(jobs.clone()).unwrap();
        jobs.sort_by_key(|job| job.release);
        let nearest = Instance::new(lowered(jobs.clone())).unwrap();
        assert!(Area::ShortInversions.contains(&nearest), "{jobs:?}");
        let expected = metric::distance(&Instance::new(jobs.clone()).unwrap(), &nearest);
        assert_eq!(Some(distance(&instance)), expected, "{jobs:?}");
        assert_eq!(
            expected == Some(0),
            Area::ShortInversions.contains(&instance),
            "{jobs:?}"
        );
        outside += usize::from(expected != Some(0));
    }
    assert!(outside > 3000, "{outside}");
}

#[test]
fn no_other_due_dates_in_the_area_are_nearer_than_the_distance() {
    let mut dice = Dice::new(16);
    let mut tried = 0;
    while tried < 300 {
        let jobs = dice.jobs(4);
        let limit = distance(&Instance::new(jobs.clone()).unwrap());
        if !(2..=6).contains(&limit) {
            continue;
        }
        tried += 1;
        // The metric ignores a common shift, so these are all changes with a spread below the distance.
        for mut digits in 0..limit.pow(jobs.len() as u32) {
            let mut moved = jobs.clone();
            for job in &mut moved {
                job.due -= digits % limit;
                digits /= limit;
            }
            assert!(
                !by_definition(Area::ShortInversions, &moved),
                "{jobs:?} {moved:?}"
            );
        }
    }
}

#[test]
fn a_late_start_counts_as_raised_releases() {
    let instance = triples(&[(0, 1, 20), (5, 1, 6)]);
    assert_eq!(distance(&instance), 14);
    let late = instance.starting_at(5).unwrap();
    assert_eq!(distance(&late), 0);
    assert_eq!(
        run("projected", &late, Objective::Lmax).error_bound,
        Some(0)
    );

    let mut dice = Dice::new(17);
    for _ in 0..2000 {
        let start = dice.between(0, 20);
        let late = dice.instance(6).starting_at(start).unwrap();
        let raise = |job: &Job| Job::new(job.release.max(start), job.processing, job.due);
        let raised = Instance::new(late.jobs().iter().map(raise).collect()).unwrap();
        assert_eq!(distance(&late), distance(&raised));
        assert_eq!(beta_interval(&late), beta_interval(&raised));
        for area in Area::ALL {
            assert_eq!(area.violation(&late), area.violation(&raised));
        }
    }
}

#[test]
fn lazarev_misses_no_point_by_more_than_the_distance_that_it_reports() {
    let mut dice = Dice::new(18);
    let mut missed = 0;
    for _ in 0..20_000 {
        let instance = dice.instance(8);
        let outcome = run("lazarev", &instance, Objective::LmaxCmax);
        let distance = distance(&instance);
        assert_eq!(outcome.error_bound, Some(distance));
        let found = values(&outcome);
        let truth = front("exhaustive", &instance);
        for &(cmax, lmax) in &truth {
            let is_near = |point: &(i64, i64)| point.0 <= cmax && point.1 <= lmax + distance;
            assert!(found.iter().any(is_near), "{instance:?}");
            assert!(outcome.lower_bound.unwrap() <= lmax, "{instance:?}");
        }
        missed += usize::from(found != truth);
    }
    assert!(missed > 20, "{missed}");
}
