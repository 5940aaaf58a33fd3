//! Each family's defining inequalities, and the instances that its seeds give for ever.

use schedlab::algorithms::lazarev;
use schedlab::areas::Area;
use schedlab::{Budget, Job, Objective, Status};
use schedlab_generators::{Domain, all};

use crate::support::{front, generate, run};

fn each(family: &str, settings: &[(&str, &str)], holds: impl Fn(&[Job]) -> bool) {
    for seed in 0..60 {
        let instance = generate(family, settings, 1 + seed as usize, seed);
        assert!(holds(instance.jobs()), "{family} {seed}");
    }
}

fn slack(job: &Job) -> i64 {
    job.due - job.release - job.processing
}

#[test]
fn every_family_stays_in_its_area_at_the_ends_of_every_parameter() {
    for family in all() {
        let mut settings = vec![None];
        for parameter in family.parameters() {
            let ends = match parameter.domain {
                Domain::Integer(least, most) => vec![least.to_string(), most.to_string()],
                Domain::Real(least, most) => vec![least.to_string(), most.to_string()],
                Domain::Word(words) => words.iter().map(|word| word.to_string()).collect(),
                other => panic!("{other} has no ends here"),
            };
            settings.extend(ends.into_iter().map(|end| Some((parameter.name, end))));
        }
        for (setting, n) in settings
            .iter()
            .flat_map(|setting| [1, 2, 3, 10, 300].map(|n| (setting, n)))
        {
            let recipe = family
                .recipe(setting.iter().map(|(name, end)| (*name, end.as_str())))
                .unwrap();
            let instance = recipe.generate(n, 5).unwrap();
            assert_eq!(instance.jobs().len(), n);
            assert!(
                family.area().is_none_or(|area| area.contains(&instance)),
                "{} {setting:?}",
                family.name()
            );
        }
    }
}

#[test]
fn the_random_families_keep_their_ranges() {
    each("common-slack", &[("z", "-7")], |jobs| {
        jobs.iter().all(|job| slack(job) == -7)
    });
    each("perturbed", &[("noise", "3")], |jobs| {
        jobs.iter().all(|job| slack(job).abs() <= 3)
    });
    each("hoogeveen", &[("a", "9")], |jobs| {
        jobs.iter()
            .all(|job| (-job.processing..=0).contains(&(slack(job) - 9)))
    });
    each(
        "uniform",
        &[("slack", "5"), ("p_max", "4"), ("load", "2")],
        |jobs| {
            let span = jobs.iter().map(|job| job.processing).sum::<i64>() / 2;
            jobs.iter().all(|job| {
                (0..=5).contains(&slack(job))
                    && (1..=4).contains(&job.processing)
                    && job.release <= span
            })
        },
    );
    each("carlier", &[("K", "3")], |jobs| {
        let span = 1..=3 * jobs.len() as i64;
        jobs.iter().all(|job| {
            span.contains(&job.release) && span.contains(&-job.due) && job.processing <= 50
        })
    });
    each("long-short", &[("long_share", "0.25")], |jobs| {
        let (long, short): (Vec<&Job>, Vec<&Job>) =
            jobs.iter().partition(|job| job.processing >= 100);
        long.len() == jobs.len().div_ceil(4)
            && short
                .iter()
                .all(|job| job.processing <= 4 && slack(job) <= 4)
    });
    each(
        "linear-area",
        &[("alpha", "0.5"), ("beta", "0.25")],
        |jobs| {
            let level = |job: &Job| 4 * job.due - 2 * job.processing - job.release;
            jobs.iter()
                .all(|i| jobs.iter().all(|j| i.due >= j.due || level(i) >= level(j)))
        },
    );
    each("partition", &[("step", "2")], |jobs| {
        let total: i64 = jobs.iter().map(|job| job.processing).sum();
        jobs.iter().all(|job| {
            (job.release, job.processing % 2, job.due) == (0, 0, total)
                || (job.release, slack(job)) == (total / 2, 0)
        })
    });
}

#[test]
fn the_packing_families_keep_their_shapes() {
    each("three-partition", &[("capacity", "40")], |jobs| {
        let gaps = (jobs.len() + 1) / 4;
        let (units, items): (Vec<&Job>, Vec<&Job>) =
            jobs.iter().partition(|job| job.processing == 1);
        items.len() == 3 * gaps
            && items.iter().all(|job| (11..20).contains(&job.processing))
            && items.iter().map(|job| job.processing).sum::<i64>() == 40 * gaps as i64
            && units.iter().all(|job| slack(job) == 0)
    });
    each("shifts", &[("window", "3")], |jobs| {
        let (nights, orders): (Vec<&Job>, Vec<&Job>) =
            jobs.iter().partition(|job| job.processing == 960);
        let work: i64 = orders.iter().map(|job| job.processing).sum();
        let days = (work as f64 / (480.0 * 0.97)).round().max(1.0) as usize;
        let is_order = |job: &&Job| {
            (15..=400).contains(&job.processing)
                && job.release % 1440 == 0
                && [480, 1920, 3360, 4800].contains(&(job.due - job.release))
                && job.due < 1440 * days as i64
        };
        let is_night = |job: &&Job| job.release % 1440 == 480 && slack(job) == 0;
        (days - 1..=days).contains(&nights.len())
            && orders.iter().all(is_order)
            && nights.iter().all(is_night)
    });
    each("appointments", &[], |jobs| {
        let half = jobs.iter().map(|job| job.processing).sum::<i64>() / 2;
        jobs.iter()
            .all(|job| slack(job) == 0 || (job.release..job.due).contains(&half))
    });
    each("chu", &[], |jobs| {
        let total: i64 = jobs.iter().map(|job| job.processing).sum();
        jobs.iter().all(|job| {
            job.release * 10 <= 303 * jobs.len() as i64 && (0..=total / 2).contains(&slack(job))
        })
    });
}

#[test]
fn the_planted_optima_are_the_true_ones() {
    for family in ["planted", "three-partition"] {
        for seed in 0..60 {
            let instance = generate(family, &[], 1 + seed as usize % 12, seed);
            let total = instance.jobs().iter().map(|job| job.processing).sum();
            assert_eq!(front("exhaustive", &instance), [(total, 0)], "{instance:?}");
        }
    }
}

#[test]
fn generated_positional_deadlines_can_be_met() {
    for (family, seed) in ["positional", "agreeable"]
        .into_iter()
        .flat_map(|family| (0..50).map(move |seed| (family, seed)))
    {
        let instance = generate(family, &[("k_slack", "0.1")], 20, seed);
        assert!(instance.has_positional_deadlines());
        assert_ne!(
            run("positional", &instance, Objective::ALL[2]).status,
            Status::Infeasible
        );
    }
}

#[test]
fn short_inversions_reaches_beyond_the_papers_areas() {
    let instance = generate("short-inversions", &[], 50, 0);
    assert!(!Area::Lazarev2016.contains(&instance) && !Area::Hoogeveen.contains(&instance));
}

#[test]
fn the_constructed_families_have_their_front_sizes() {
    for n in 2..40 {
        let example = generate("example-1-1", &[], n, n as u64);
        assert_eq!(front("lazarev", &example).len(), 2);
        assert_eq!(
            lazarev::count_orders(&example, &mut Budget::default()),
            Ok(Some(1 << (n / 2)))
        );
        assert_eq!(
            front("lazarev", &generate("staircase", &[], n, 0)).len(),
            n - 1
        );
        assert_eq!(
            front(
                "equal-length",
                &generate("equal-length", &[("shape", "crises")], n, 0)
            )
            .len(),
            n / 2 + 1
        );
        let many = generate("positional", &[("shape", "many-points")], n, 0);
        assert_eq!(
            run("positional", &many, Objective::ALL[2]).points.len(),
            n * (n - 1) / 2 + 1
        );
    }
}

fn total_length(jobs: &[Job]) -> i64 {
    jobs.iter().map(|job| job.processing).sum()
}

#[test]
fn the_families_from_the_literature_on_sums_keep_their_ranges() {
    let is_usual =
        |job: &Job| (1..=100).contains(&job.processing) && (1..=10).contains(&job.weight);
    each("tardiness", &[("TF", "0.2"), ("RDD", "0.4")], |jobs| {
        let total = total_length(jobs);
        let due_dates = total * 6 / 10..=total;
        jobs.iter()
            .all(|job| is_usual(job) && job.release == 0 && due_dates.contains(&job.due))
    });
    each("tardiness", &[("tf", "1"), ("rdd", "1")], |jobs| {
        jobs.iter()
            .all(|job| (0..=total_length(jobs) / 2 + 1).contains(&job.due))
    });
    each("arriving", &[("alpha", "1"), ("beta", "0.5")], |jobs| {
        let total = total_length(jobs);
        jobs.iter().all(|job| {
            is_usual(job)
                && (0..=total).contains(&job.release)
                && (0..=total / 2 + 1).contains(&slack(job))
        })
    });
}

#[test]
fn half_the_jobs_of_crossing_are_long_and_loose() {
    each("crossing", &[], |jobs| {
        let total = total_length(jobs);
        let is_loose =
            |job: &Job| job.release <= total / 3 && (2 * total / 3..=total).contains(&job.due);
        let is_urgent = |job: &Job| job.processing <= 50 && (0..=200).contains(&slack(job));
        let (long, short): (Vec<Job>, Vec<Job>) =
            jobs.iter().partition(|job| job.processing >= 333);
        long.len() == jobs.len().div_ceil(2)
            && long.iter().all(is_loose)
            && short.iter().all(is_urgent)
    });
}

/// A failure here means that a released seed now gives another instance. Mend the family, not the number.
#[test]
fn seeds_are_pinned() {
    let fingerprint = |family: &str, settings: &[(&str, &str)]| {
        let instances =
            [(7, 0), (50, 1), (200, u64::MAX)].map(|(n, seed)| generate(family, settings, n, seed));
        let values = instances
            .iter()
            .flat_map(|instance| instance.jobs())
            .flat_map(Job::numbers);
        values.fold(0, |hash, value| {
            (hash * 31 + value).rem_euclid(1_000_000_007)
        })
    };
    let mut found: Vec<(&str, i64)> = all()
        .iter()
        .map(|family| (family.name(), fingerprint(family.name(), &[])))
        .collect();
    found.push((
        "crises",
        fingerprint("equal-length", &[("shape", "crises")]),
    ));
    found.push((
        "many-points",
        fingerprint("positional", &[("shape", "many-points")]),
    ));
    let pinned = [
        ("common-slack", 8178851),
        ("example-1-1", 313320169),
        ("staircase", 261342996),
        ("linear-area", 45802947),
        ("hoogeveen", 745088039),
        ("short-inversions", 291149283),
        ("perturbed", 982845697),
        ("long-short", 380855365),
        ("uniform", 293417595),
        ("carlier", 642810387),
        ("partition", 295469419),
        ("equal-length", 261987205),
        ("positional", 878331122),
        ("agreeable", 200208255),
        ("three-partition", 29275235),
        ("shifts", 222389401),
        ("appointments", 343194755),
        ("planted", 523602430),
        ("chu", 941908158),
        ("crossing", 99751399),
        ("tardiness", 509299217),
        ("arriving", 391290103),
        ("crises", 436827072),
        ("many-points", 379979394),
    ];
    assert_eq!(found, pinned);
}
