//! The tests behind the claims of the 2016 article and the 2020 chapter.

use schedlab::algorithms::lazarev;
use schedlab::areas::{Area, Ratio};
use schedlab::{Budget, Instance, Job, Objective, Slot, Values, printed, timetable};

use super::naive::{self, at_most, order_text};
use crate::comparison::{built_in, compare, front_text, outcome, true_front, values};
use crate::finding::Trial;

pub(super) fn earlier_jobs_are_less_late(instance: &Instance) -> Trial {
    let (Some(f), Some(s)) = naive::first_two(instance, &[]) else {
        return Trial::Outside;
    };
    let as_late = |order: &Vec<usize>| {
        let slots = timetable(instance, order).ok()?;
        let lateness = |slot: &Slot| slot.end - instance.jobs()[slot.job].due;
        slots.iter().enumerate().find_map(|(place, later)| {
            let is_compared = |earlier: &Slot| [f, s].contains(&later.job) && earlier.job != f;
            let earlier = slots[..place]
                .iter()
                .find(|earlier| is_compared(earlier) && lateness(earlier) >= lateness(later))?;
            Some(format!(
                "job {} can run before job {} and be at least as late",
                earlier.job + 1,
                later.job + 1
            ))
        })
    };
    Trial::of(
        naive::orders(instance, naive::remaining)
            .iter()
            .find_map(as_late),
    )
}

pub(super) fn omega_opens_every_order(instance: &Instance) -> Trial {
    opens_every_order(instance, &[naive::omega_after(instance, Vec::new())])
}

pub(super) fn one_of_two_stretches_opens_every_order(instance: &Instance) -> Trial {
    let (Some(f), Some(s)) = naive::first_two(instance, &[]) else {
        return Trial::Outside;
    };
    opens_every_order(
        instance,
        &[f, s].map(|first| naive::omega_after(instance, vec![first])),
    )
}

/// Whether every order of Ω begins with one of `openings`.
fn opens_every_order(instance: &Instance, openings: &[Vec<usize>]) -> Trial {
    let orders = naive::orders(instance, naive::continuations);
    let other = orders
        .iter()
        .find(|order| !openings.iter().any(|opening| order.starts_with(opening)));
    Trial::of(other.map(|order| format!("Omega holds {}", order_text(order))))
}

pub(super) fn f_or_s_goes_first(instance: &Instance) -> Trial {
    let next = |instance: &Instance, prefix: &[usize]| match prefix {
        [] => naive::continuations(instance, prefix),
        _ => naive::remaining(instance, prefix),
    };
    reaches_the_front(
        instance,
        &naive::orders(instance, next),
        "no schedule that starts so reaches",
    )
}

pub(super) fn omega_holds_the_front(instance: &Instance) -> Trial {
    reaches_the_front(
        instance,
        &naive::orders(instance, naive::continuations),
        "no schedule in Omega reaches",
    )
}

fn reaches_the_front(instance: &Instance, orders: &[Vec<usize>], complaint: &str) -> Trial {
    let reached: Vec<Values> = orders
        .iter()
        .filter_map(|order| naive::values(instance, order))
        .collect();
    let mut lost = true_front(instance, Objective::LmaxCmax);
    lost.retain(|point| !reached.contains(point));
    Trial::of(
        (!lost.is_empty())
            .then(|| format!("{complaint} the Pareto point {}", front_text(&lost[..1]))),
    )
}

pub(super) fn first_stretch_comes_first(instance: &Instance) -> Trial {
    let [f, _] = naive::continuations(instance, &[])[..] else {
        return Trial::Outside;
    };
    let stretch = naive::omega_after(instance, vec![f]);
    let is_mixed = |order: &&Vec<usize>| {
        !order[..stretch.len()]
            .iter()
            .all(|job| stretch.contains(job))
    };
    let orders = naive::orders(instance, naive::continuations);
    Trial::of(orders.iter().find(is_mixed).map(|order| {
        format!(
            "omega-1 is {}, but Omega holds {}",
            order_text(&stretch),
            order_text(order)
        )
    }))
}

pub(super) fn theta_is_exact(instance: &Instance) -> Trial {
    let front = true_front(instance, Objective::LmaxCmax);
    let failure = |bound| {
        let order = lazarev::least_makespan(instance, bound, &mut Budget::default()).ok()?;
        let found = order.and_then(|order| naive::values(instance, &order));
        let best = front.iter().find(|point| point.cost <= bound).copied();
        let is_wrong = found.map(|point| point.completion) != best.map(|point| point.completion);
        is_wrong.then(|| {
            format!(
                "Theta({bound}) gives {}, but {} exists",
                front_text(found.as_slice()),
                front_text(best.as_slice())
            )
        })
    };
    let mut bounds = front.iter().flat_map(|point| [point.cost, point.cost - 1]);
    Trial::of(bounds.find_map(failure))
}

pub(super) fn printed_lmax_is_least(instance: &Instance) -> Trial {
    compare(built_in("lazarev-printed"), instance, Objective::Lmax)
}

pub(super) fn printed_front_is_whole(instance: &Instance) -> Trial {
    compare(built_in("lazarev-printed"), instance, Objective::LmaxCmax)
}

pub(super) fn printed_points_are_pareto_optimal(instance: &Instance) -> Trial {
    let Some(found) = outcome(built_in("lazarev-printed"), instance, Objective::LmaxCmax) else {
        return Trial::Outside;
    };
    let front = true_front(instance, Objective::LmaxCmax);
    let dominated = values(&found)
        .into_iter()
        .find(|point| !front.contains(point));
    Trial::of(dominated.map(|point| {
        format!(
            "it gives {} as (cmax, lmax), but the front is {}",
            front_text(&[point]),
            front_text(&front)
        )
    }))
}

/// Leaves out the points that only the printed front procedure loses, since those have another cause.
pub(super) fn printed_or_mended_front_is_whole(instance: &Instance) -> Trial {
    match (
        printed_front_is_whole(instance),
        repeated_theta_is_exact(instance),
    ) {
        (Trial::Failed(_), Trial::Held { .. }) => Trial::Outside,
        (printed, _) => printed,
    }
}

pub(super) fn repeated_theta_is_exact(instance: &Instance) -> Trial {
    compare(built_in("lazarev"), instance, Objective::LmaxCmax)
}

pub(super) fn printed_front_is_small(instance: &Instance) -> Trial {
    let recorded = printed::front_procedure(instance, &mut Budget::default());
    recorded.map_or(Trial::Outside, |recorded| {
        at_most(recorded.len(), "schedules", instance.jobs().len())
    })
}

pub(super) fn front_is_small(instance: &Instance) -> Trial {
    at_most(
        true_front(instance, Objective::LmaxCmax).len(),
        "Pareto points",
        instance.jobs().len(),
    )
}

/// Whether system (1) holds for α = `alpha`/4 and β = `beta`/4.
fn fits_in_quarters(instance: &Instance, alpha: i64, beta: i64) -> bool {
    let jobs = instance.jobs();
    let level = |job: &Job| 4 * job.due - alpha * job.processing - beta * job.release;
    jobs.iter()
        .all(|a| jobs.iter().all(|b| a.due >= b.due || level(a) >= level(b)))
}

pub(super) fn whole_alpha_is_enough(instance: &Instance) -> Trial {
    let Some((alpha, beta)) = (1..4)
        .flat_map(|alpha| (0..=16).map(move |beta| (alpha, beta)))
        .find(|&(alpha, beta)| fits_in_quarters(instance, alpha, beta))
    else {
        return Trial::Outside;
    };
    Trial::of(
        (!Area::Lazarev2016.contains(instance))
            .then(|| format!("only alpha = {alpha}/4, beta = {beta}/4 fits")),
    )
}

pub(super) fn accepts_only_members(instance: &Instance) -> Trial {
    let accepted = |(alpha, beta): (Ratio, Ratio)| {
        let found =
            || format!("it is accepted with alpha = {alpha}, beta = {beta}, but no beta >= 0 fits");
        Trial::of((!Area::Lazarev2016.contains(instance)).then(found))
    };
    printed::membership_test(instance).map_or(Trial::Outside, accepted)
}

pub(super) fn accepts_every_member(instance: &Instance) -> Trial {
    Trial::of(
        printed::membership_test(instance)
            .is_none()
            .then(|| "it is a member, but is rejected".to_owned()),
    )
}

pub(super) fn clamped_test_is_exact(instance: &Instance) -> Trial {
    let accepts = printed::membership_test(instance)
        .is_some_and(|(_, beta)| beta >= Ratio::ZERO || fits_in_quarters(instance, 4, 0));
    let is_member = Area::Lazarev2016.contains(instance);
    let verdict = if is_member {
        "a member is rejected"
    } else {
        "an outsider is accepted"
    };
    Trial::of((accepts != is_member).then(|| verdict.to_owned()))
}
