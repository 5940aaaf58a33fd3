//! Seeks a certificate for a proved result, once its run has been timed.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use schedlab::certificate::{Certification, certify};
use schedlab::{Options, Point, Problem, Values};
use schedlab_base::units::Units;

/// The fronts of one instance that have been tried, since several algorithms usually prove the same.
#[derive(Default)]
pub struct Certifier(Mutex<Vec<Tried>>);

struct Tried {
    front: Vec<Values>,
    result: Result<(), Uncertified>,
}

/// Why a result that was said to be optimal has no certificate.
#[derive(Clone)]
pub(super) struct Uncertified {
    /// The row's reason.
    pub(super) reason: String,
    /// What the search found, if that beats the result.
    pub(super) refutation: Option<String>,
}

impl Uncertified {
    fn because(cause: impl std::fmt::Display) -> Self {
        Self {
            reason: format!("not certified: {cause}"),
            refutation: None,
        }
    }
}

impl Certifier {
    /// `run_options` give the memory limit and the way to interrupt.
    pub(super) fn certify(
        &self,
        problem: &Problem<'_>,
        units: Units,
        points: &[Point],
        time_limit: Duration,
        run_options: &Options,
    ) -> Result<(), Uncertified> {
        let front: Vec<Values> = points.iter().map(|point| point.values).collect();
        let mut tried = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(earlier) = tried.iter().find(|earlier| earlier.front == front) {
            return earlier.result.clone();
        }
        let mut options = Options::default();
        options.time_limit = Some(time_limit);
        options.memory_limit = run_options.memory_limit;
        options.interrupt = run_options.interrupt.clone();
        let result = match schedlab_base::panics::caught(|| certify(problem, points, &options)) {
            Ok(Certification::Certified) => Ok(()),
            Ok(Certification::Uncertified(cause)) => Err(Uncertified::because(cause)),
            Ok(Certification::Better(order)) => Err(refutation(problem, units, &order)),
            Err(message) => Err(Uncertified::because(format!(
                "the search panicked: {message}"
            ))),
        };
        tried.push(Tried {
            front,
            result: result.clone(),
        });
        result
    }
}

fn refutation(problem: &Problem<'_>, units: Units, order: &[usize]) -> Uncertified {
    match schedlab::check(problem, order) {
        Ok(values) => {
            let [makespan, lateness] = units.values(problem.objective(), values);
            let found = format!(
                "said to be optimal, but the search for a certificate found \
                 Cmax {makespan} with Lmax {lateness}"
            );
            Uncertified {
                reason: format!("refuted: {found}"),
                refutation: Some(found),
            }
        }
        Err(cause) => Uncertified::because(cause),
    }
}

#[cfg(test)]
mod tests {
    use schedlab::{Instance, Objective, algorithms, solve};

    use super::*;

    #[test]
    fn a_false_optimum_is_refuted() {
        let instance = Instance::from_triples(&[(0, 5, 20), (1, 1, 2)]).unwrap();
        let problem = Problem::new(&instance, Objective::Lmax).unwrap();
        let options = Options::default();
        let outcome = solve(algorithms::by_name("schrage").unwrap(), &problem, &options);
        let units = Units::default();
        let result =
            Certifier::default().certify(&problem, units, &outcome.points, Duration::MAX, &options);
        let refutation = result.err().unwrap().refutation.unwrap();
        assert!(refutation.ends_with("Cmax 7 with Lmax 0"));
    }
}
