//! The findings of `docs/findings.md`, under its numbers and with its counterexamples.

use schedlab::algorithms::{lazarev, metric};
use schedlab::areas::{self, Area, Ratio, beta_interval};
use schedlab::{Budget, Cost, Instance, Job, Objective, Problem, Status, Values, printed};

use crate::support::{Dice, front, generate, lmax, run, triples, values};

const SUMS: Objective = Objective::SumcFmax(Cost::Lateness);

#[test]
fn e1_theorems_1_to_3_of_2016_fail_for_beta_below_alpha() {
    let instance = triples(&[(6, 1, 0), (0, 3, 2), (1, 5, 3)]);
    assert_eq!(beta_interval(&instance).unwrap().least, Ratio::ZERO);
    assert_eq!(front("exhaustive", &instance), [(9, 9), (10, 8)]);
    let outcome = run("lazarev", &instance, Objective::LmaxCmax);
    assert_eq!(
        (outcome.status, values(&outcome)),
        (Status::Heuristic, vec![(9, 9)])
    );
}

#[test]
fn e1_reaches_as_near_to_beta_equal_to_alpha_as_one_likes() {
    for m in [3, 4, 10, 1000, 1_000_000] {
        let instance = triples(&[(0, m - 1, 1), (0, m, 2), (m, 1, 0)]);
        let beta = beta_interval(&instance).unwrap().most.unwrap();
        assert_eq!(beta.numerator() * m, (m - 3) * beta.denominator());
        assert_eq!(front("exhaustive", &instance), [(2 * m, 2 * m - 1)]);
        assert_eq!(
            front("lazarev", &instance),
            [(2 * m, 2 * m), (2 * m + 1, 2 * m - 1)]
        );
    }
}

#[test]
fn e2_arises_even_without_slack() {
    let instance = triples(&[(3, 1, 4), (1, 8, 9), (15, 10, 25), (16, 1, 17)]);
    let truth = front("exhaustive", &instance);
    assert_eq!(truth, [(26, 9), (27, 3)]);
    assert_eq!(front("lazarev", &instance), truth);
    assert_eq!(front("lazarev-printed", &instance), truth[1..]);
}

#[test]
fn e2_the_printed_front_procedure_loses_points() {
    let instance = triples(&[(1, 1, 0), (0, 4, 2), (2, 6, 6), (14, 2, 14), (13, 8, 19)]);
    assert!(Area::Lazarev2020.contains(&instance));
    assert_eq!(front("lazarev", &instance), [(23, 9), (24, 5)]);
    assert_eq!(front("lazarev-printed", &instance), [(24, 5)]);
}

#[test]
fn e2_the_printed_front_procedure_returns_a_dominated_point() {
    let instance = triples(&[
        (5, 17, 22),
        (7, 2, 9),
        (17, 2, 19),
        (32, 14, 46),
        (33, 2, 35),
    ]);
    assert_eq!(front("exhaustive", &instance), [(48, 13), (49, 9)]);
    assert_eq!(front("lazarev-printed", &instance), [(48, 15), (49, 9)]);
}

#[test]
fn e3_the_printed_membership_test_errs_both_ways() {
    let outsider = triples(&[(1, 1, 0), (0, 2, 3)]);
    assert_eq!(
        printed::membership_test(&outsider).unwrap().1.to_string(),
        "-2"
    );
    assert!(!Area::Lazarev2016.contains(&outsider));
    let member = triples(&[(0, 5, 10), (0, 1, 10), (0, 6, 11)]);
    assert_eq!(printed::membership_test(&member), None);
    assert!(Area::Lazarev2016.contains(&member));
}

#[test]
fn e4_the_corrected_example_has_32_orders_two_points_and_needs_linear_work() {
    let pairs = (0..5).flat_map(|i| [(13 * i, 10, 13 * i + 10), (13 * i + 3, 2, 13 * i + 5)]);
    let instance = triples(&pairs.collect::<Vec<_>>());
    assert_eq!(
        lazarev::count_orders(&instance, &mut Budget::default()),
        Ok(Some(32))
    );
    assert_eq!(front("lazarev", &instance), [(64, 7), (67, 5)]);
    assert!(
        run(
            "lazarev",
            &generate("example-1-1", &[], 20_000, 1),
            Objective::LmaxCmax
        )
        .work
            < 10 * 20_000
    );
}

#[test]
fn e5_algorithm_m_emits_a_dominated_schedule() {
    let instance = triples(&[(23, 8, 27), (4, 8, 15), (7, 8, 8)]);
    let emitted = printed::algorithm_m(&instance, &mut Budget::default()).unwrap();
    assert_eq!(emitted, [Values::new(31, 12), Values::new(31, 8)]);
    assert_eq!(front("equal-length", &instance), [(31, 8)]);
}

#[test]
fn e6_the_printed_distance_is_too_small_for_even_n() {
    let instance = triples(&[(0, 1, 0), (0, 4, 0)]);
    assert_eq!(printed::equal_length_distance(&instance), 0);
    assert_eq!(
        metric::distance(&instance, &metric::nearest_equal_length(&instance).unwrap()),
        Some(3)
    );
}

#[test]
fn e7_the_agreeable_theorem_is_false() {
    let free = triples(&[(0, 2, 2), (1, 3, 1), (4, 4, 0)]);
    let jobs = [(0, 1, 0, 3), (1, 2, 0, 3), (4, 3, 4, 2)]
        .map(|(r, p, d, k)| Job::new(r, p, d).with_positional_deadline(k));
    for (instance, truth) in [
        (free, [(16, 9), (22, 8)]),
        (Instance::new(jobs.to_vec()).unwrap(), [(17, 9), (18, 8)]),
    ] {
        assert!(Area::Agreeable.contains(&instance));
        assert_eq!(values(&run("exact", &instance, SUMS)), truth);
        let outcome = run("positional", &instance, SUMS);
        assert_eq!(
            (outcome.status, values(&outcome)),
            (Status::Heuristic, truth[..1].to_vec())
        );
    }
}

#[test]
fn e7_partition_reduces_to_agreeable_jobs_with_distinct_releases() {
    let mut dice = Dice::new(21);
    let mut answers = [0, 0];
    for _ in 0..400 {
        let mut items: Vec<i64> = (0..6).map(|_| dice.between(1, 12)).collect();
        items[0] += items.iter().sum::<i64>() % 2;
        items.sort_unstable();
        let m = items.len() as i64;
        let half = items.iter().sum::<i64>() / 2;
        let release = m * half + m - 1;
        let item_job = |(place, item): (i64, &i64)| (place, m * item, release + 3 * m * half);
        let mut jobs: Vec<_> = (0..).zip(&items).map(item_job).collect();
        jobs.push((release, 2 * m * half, release + 2 * m * half));
        assert!(jobs.is_sorted_by(|a, b| a.0 < b.0 && a.1 <= b.1));
        let sum = |subset: u32| {
            (0..6)
                .map(|item| i64::from(subset >> item & 1) * items[item])
                .sum::<i64>()
        };
        let splits = (0..64).any(|subset| sum(subset) == half);
        assert_eq!(
            lmax("exhaustive", &triples(&jobs)) <= 0,
            splits,
            "{items:?}"
        );
        answers[usize::from(splits)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}

#[test]
fn e9_only_the_job_in_hand_is_compared_by_length_alone() {
    let printed_front = |instance: &Instance| {
        let problem = Problem::new(instance, SUMS).unwrap();
        printed::agreeable_front(&problem, &mut Budget::default())
            .unwrap()
            .unwrap()
    };
    // The first schedule does go by release.
    assert_eq!(
        printed_front(&triples(&[(0, 1, 0), (1, 1, 0)])),
        [Values::new(3, 2)]
    );
    let instance = triples(&[(0, 2, 2), (1, 2, 0), (2, 2, 0)]);
    assert_eq!(printed_front(&instance), [Values::new(12, 6)]);
    assert_eq!(
        values(&run("positional", &instance, SUMS)),
        [(12, 6), (15, 5)]
    );
}

#[test]
fn e11_jobs_of_one_length_can_have_quadratically_many_pareto_points() {
    for m in 1..=30 {
        let length = 1 << m;
        let pair = |i: i64| {
            let release = 2 * (i - 1) * length + (length >> i);
            [
                (0, length, 3 * m * length),
                (release, length, release + length),
            ]
        };
        let instance = triples(&(1..=m).flat_map(pair).collect::<Vec<_>>());
        let found = front("equal-length", &instance);
        // The points as the proof gives them, for e empty gaps of which the last is before tight job c.
        let epsilon = |i: i64| length >> i;
        let point = |(e, c): (i64, i64)| {
            let lateness = if c > e {
                epsilon(e - 1) - epsilon(c - 1)
            } else {
                epsilon(e) - epsilon(m)
            };
            ((2 * m - 1 + e) * length + epsilon(c), lateness)
        };
        let gaps = (1..=m).flat_map(|e| (e..=m).rev().map(move |c| (e, c)));
        let proved: Vec<_> = [(0, 0)].into_iter().chain(gaps).map(point).collect();
        assert_eq!(found, proved);
        assert_eq!(found.len() as i64, m * (m + 1) / 2 + 1);
        if m <= 7 {
            assert_eq!(found, front("exhaustive", &instance));
        }
    }
}

#[test]
fn e12_pairs_that_differ_keep_the_size_of_omega_but_can_add_points() {
    let mut sizes = [0; 4];
    for seed in 0..300 {
        let n = 4 + seed as usize % 9;
        let instance = generate("example-1-1", &[("pairs", "different")], n, seed);
        assert!(Area::Lazarev2020.contains(&instance));
        assert_eq!(
            lazarev::count_orders(&instance, &mut Budget::default()),
            Ok(Some(1 << (n / 2)))
        );
        sizes[front("exhaustive", &instance).len().min(3)] += 1;
    }
    assert!(sizes[1] == 0 && sizes[2] > 20 && sizes[3] > 20, "{sizes:?}");
}

#[test]
fn e13_the_printed_procedure_returns_a_dominated_schedule_where_costs_cross() {
    let jobs = [(1, 0, 1), (3, 1, 9), (3, 0, 7)].map(|(p, d, w)| Job::new(0, p, d).with_weight(w));
    let instance = Instance::new(jobs.to_vec()).unwrap();
    let objective = Objective::SumcFmax(Cost::WeightedLateness);
    let problem = Problem::new(&instance, objective).unwrap();
    let schedules = printed::tentative_schedules(&problem, &mut Budget::default()).unwrap();
    let returned = schedules
        .iter()
        .filter(|schedule| schedule.values.cost < schedule.bound);
    let returned: Vec<Values> = returned.map(|schedule| schedule.values).collect();
    assert_eq!(
        returned,
        [
            Values::new(12, 49),
            Values::new(16, 45),
            Values::new(16, 42)
        ]
    );
    assert_eq!(
        values(&run("positional", &instance, objective)),
        [(12, 49), (16, 42)]
    );
}

#[test]
fn lazarev_misses_each_pareto_point_by_at_most_the_distance_and_can_reach_it() {
    let mut dice = Dice::new(22);
    let mut reached = 0;
    for _ in 0..20_000 {
        let longest = dice.pick(&[3, 6, 12, 40]);
        let n = dice.between(3, 7);
        let mut job = |_| {
            let release = dice.between(0, n * longest / 3);
            (
                release,
                dice.between(0, longest),
                release + dice.between(-longest, longest),
            )
        };
        let instance = triples(&(0..n).map(&mut job).collect::<Vec<_>>());
        let distance = areas::distance(&instance);
        let found = front("lazarev", &instance);
        for (cmax, lmax) in front("exhaustive", &instance) {
            let in_time = found.iter().filter(|point| point.0 <= cmax);
            let gap = in_time.map(|point| point.1 - lmax).min().unwrap();
            assert!(gap <= distance, "{instance:?}");
            reached += usize::from(gap == distance && gap > 0);
        }
    }
    assert!(reached > 0);
}
