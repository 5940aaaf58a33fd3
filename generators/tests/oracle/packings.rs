//! The rule `pack`: its checker refutes no schedule, and its prover settles what a tree cannot.

use schedlab::certificate::{
    Certificate, Claim, Flaw, Packing, Packings, Refutation, check, check_with_packings, prove,
    prove_with_packings,
};
use schedlab::{Instance, Job, Objective, Options, Status};

use crate::certificates::problem;
use crate::support::{Dice, generate, lmax, run_with, triples};

fn check_bound(instance: &Instance, lower_bound: i64, packing: Packing) -> Result<(), Flaw> {
    let refutation = Refutation {
        jobs: Vec::from_iter(0..instance.jobs().len()),
        steps: Vec::new(),
    };
    let certificate = Certificate {
        claim: Claim::LowerBound,
        lower_bound,
        schedules: Vec::new(),
        refutations: vec![refutation],
    };
    check_with_packings(instance, &certificate, &Packings::from([(0, packing)]))
}

#[test]
fn no_packing_refutes_a_schedule() {
    let mut dice = Dice::new(51);
    let mut accepted = 0;
    for _ in 0..10_000 {
        let instance = dice.instance(7);
        let jobs = instance.jobs();
        let optimum = lmax("exhaustive", &instance);
        for _ in 0..10 {
            let (mut walls, others): (Vec<usize>, Vec<usize>) =
                (0..jobs.len()).partition(|_| dice.between(0, 2) == 0);
            walls.sort_by_key(|&job| jobs[job].release + jobs[job].due);
            let weights = others
                .iter()
                .map(|&job| (job, dice.between(0, 3) as u32))
                .collect();
            let packing = Packing { walls, weights };
            assert!(
                check_bound(&instance, optimum + 1, packing.clone()).is_err(),
                "{instance:?} {packing:?}"
            );
            accepted += usize::from(check_bound(&instance, optimum, packing).is_ok());
        }
    }
    assert!(accepted > 10_000, "{accepted}");
}

#[test]
fn a_packed_job_must_be_counted_and_stand_once() {
    // Three items of length 2 have room in two gaps of length 3, but only two fit.
    let instance = triples(&[(3, 1, 4), (0, 2, 7), (0, 2, 7), (0, 2, 7)]);
    let verdict = |walls: &[usize], items: &[usize]| {
        let weights = items.iter().map(|&job| (job, 1)).collect();
        check_bound(
            &instance,
            1,
            Packing {
                walls: walls.to_vec(),
                weights,
            },
        )
    };
    assert_eq!(verdict(&[0], &[1, 2, 3]), Ok(()));
    assert!(verdict(&[0], &[1, 2]).is_err());
    assert!(verdict(&[0], &[1, 2, 2]).is_err());
    assert!(verdict(&[0, 0], &[1, 2]).is_err());
    assert!(verdict(&[0], &[1, 2, 4]).is_err());
    assert!(verdict(&[], &[]).is_err());
}

#[test]
fn a_packing_with_too_many_pairs_is_refused() {
    let items = (0..40).map(|power| Job::new(0, 1 << power, 1 << 39));
    let instance = Instance::new(items.collect()).unwrap();
    let weights = (0..32).map(|job| (job, 1 << job)).collect();
    let flaw = check_bound(
        &instance,
        1,
        Packing {
            walls: Vec::new(),
            weights,
        },
    )
    .unwrap_err();
    assert!(flaw.to_string().contains("too large"), "{flaw}");
}

#[test]
fn packings_certify_optima_that_a_tree_cannot() {
    let mut options = Options::default();
    options.work_limit = Some(5_000_000);
    for (family, setting) in [("shifts", ("load", "0.99")), ("partition", ("step", "2"))] {
        let mut gained = 0;
        for seed in 0..8 {
            let instance = generate(family, &[setting], 40, seed);
            let problem = problem(&instance, Objective::Lmax);
            let outcome = run_with("exact", &instance, Objective::Lmax, &options);
            let proof = prove_with_packings(&problem, &outcome, &options).unwrap();
            assert_eq!(
                check_with_packings(&instance, &proof.certificate, &proof.packings),
                Ok(())
            );
            assert_eq!(
                check(&instance, &proof.certificate).is_ok(),
                proof.packings.is_empty()
            );
            let tree = prove(&problem, &outcome, &options).unwrap();
            assert_eq!(check(&instance, &tree.certificate), Ok(()));
            gained += usize::from(
                outcome.status == Status::Optimal
                    && proof.certificate.claim > tree.certificate.claim,
            );
        }
        assert!(gained > 0, "{family}");
    }
}
