//! The papers' bounds on running time, each with the hardest instances that we know for it.

use schedlab::algorithms::lazarev;
use schedlab::{Budget, Cost, Instance, Job, Objective, Time, printed};

use super::equal_length_checks::many_points;
use super::growth::WorkBound;
use crate::comparison::{built_in, outcome};

pub(super) const OMEGA: WorkBound = WorkBound {
    power: 1,
    has_logarithm: true,
    source: "positional, whose equal releases put every job into omega",
    instance: |n| generated("positional", ("k_slack", "1"), n),
    fewest_jobs: 250,
    work: |instance| counted(|budget| lazarev::least_makespan(instance, Time::MAX, budget)),
};

pub(super) const THETA: WorkBound = WorkBound {
    power: 2,
    has_logarithm: true,
    source: "staircase with shape=retreat, with y just below the Lmax of its first point",
    instance: retreat,
    fewest_jobs: 125,
    work: |instance| {
        counted(|budget| lazarev::least_makespan(instance, first_lateness(instance) - 1, budget))
    },
};

pub(super) const FRONT_PROCEDURE: WorkBound = WorkBound {
    power: 3,
    has_logarithm: true,
    source: "our construction that joins the two shapes of staircase",
    instance: staircase_before_retreat,
    fewest_jobs: 50,
    work: |instance| counted(|budget| printed::front_procedure(instance, budget)),
};

pub(super) const MEMBERSHIP_TEST: WorkBound = WorkBound {
    power: 1,
    has_logarithm: true,
    source: "linear-area, whose members need every inequality checked",
    instance: |n| generated("linear-area", ("alpha", "1"), n),
    fewest_jobs: 250,
    work: printed::membership_test_work,
};

/// Its times double with every two jobs, so 96 jobs are about the most that fit.
pub(super) const ALGORITHM_M: WorkBound = WorkBound {
    power: 2,
    has_logarithm: true,
    source: "our construction with many points",
    instance: many_points,
    fewest_jobs: 12,
    work: |instance| counted(|budget| printed::algorithm_m(instance, budget)),
};

pub(super) const EQUAL_RELEASES: WorkBound = WorkBound {
    power: 3,
    has_logarithm: false,
    source: "positional with shape=many-points",
    instance: |n| generated("positional", ("shape", "many-points"), n),
    fewest_jobs: 16,
    work: |instance| {
        let found = outcome(
            built_in("positional"),
            instance,
            Objective::SumcFmax(Cost::Lateness),
        );
        found.expect("its sums are small").work
    },
};

pub(super) const AGREEABLE_JOBS: WorkBound = WorkBound {
    source: "positional with shape=many-points, and releases that rise with the lengths",
    instance: agreeable_with_many_points,
    ..EQUAL_RELEASES
};

fn counted<T>(run: impl FnOnce(&mut Budget) -> T) -> u64 {
    let mut budget = Budget::default();
    run(&mut budget);
    budget.work()
}

fn generated(family: &str, setting: (&str, &str), job_count: usize) -> Instance {
    let recipe =
        schedlab_generators::by_name(family).and_then(|family| family.recipe([setting]).ok());
    let instance = recipe.and_then(|recipe| recipe.generate(job_count, 1).ok());
    instance.expect("the family has this setting")
}

fn retreat(job_count: usize) -> Instance {
    generated("staircase", ("shape", "retreat"), job_count)
}

/// The Lmax of the Pareto point with the least Cmax.
fn first_lateness(instance: &Instance) -> Time {
    let found = outcome(built_in("lazarev"), instance, Objective::LmaxCmax);
    found.expect("a lateness cannot overflow").points[0]
        .values
        .cost
}

/// Each step of the staircase makes the front procedure call Θ, which then takes quadratic time on the rest.
///
/// The rest is magnified, so that all those bounds lie just below the Lmax of its first point. The staircase gets
/// the larger slack, which keeps the whole in the area of 2020.
fn staircase_before_retreat(job_count: usize) -> Instance {
    let half = job_count / 2;
    let rest = retreat(half);
    let factor = 2 * half as Time;
    let slack = factor * 2 * half as Time;
    let long = factor * first_lateness(&rest) + slack;
    let step = |number: Time| {
        let release = number * (number + 3) / 2;
        let length = if number == 0 { long } else { 1 };
        Job::new(release, length, release + length + slack)
    };
    let later = |job: &Job| {
        let delay = 3 * long;
        Job::new(
            delay + factor * job.release,
            factor * job.processing,
            delay + factor * job.due,
        )
    };
    let jobs = (0..half as Time)
        .map(step)
        .chain(rest.jobs().iter().map(later));
    Instance::new(jobs.collect()).expect("its times are small")
}

/// The releases are too small beside the other times to change which orders are Pareto-optimal.
fn agreeable_with_many_points(job_count: usize) -> Instance {
    let factor = 4 * job_count.pow(2) as Time;
    let released = |job: &Job| Job::new(job.processing, factor * job.processing, factor * job.due);
    let equal_releases = (EQUAL_RELEASES.instance)(job_count);
    equal_releases
        .map_jobs(released)
        .expect("its times are small")
}

#[cfg(test)]
mod tests {
    use schedlab::areas::Area;

    use super::*;

    #[test]
    fn the_hard_instances_keep_the_papers_assumptions_and_reach_the_bounds_powers() {
        for (bound, area) in [
            (OMEGA, Area::EqualRelease),
            (THETA, Area::Lazarev2020),
            (FRONT_PROCEDURE, Area::Lazarev2020),
            (MEMBERSHIP_TEST, Area::Lazarev2016),
            (ALGORITHM_M, Area::EqualLength),
            (EQUAL_RELEASES, Area::EqualRelease),
            (AGREEABLE_JOBS, Area::Agreeable),
        ] {
            assert!(
                area.contains(&(bound.instance)(bound.fewest_jobs)),
                "{}",
                bound.source
            );
            let exponent = bound.run().1.exponent;
            assert!(
                exponent > f64::from(bound.power) - 0.2,
                "{}: {exponent}",
                bound.source
            );
        }
    }
}
