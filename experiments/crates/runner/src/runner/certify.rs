//! Seeks a certificate for a proved result, once its run has been timed.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use schedlab::certificate::{Certification, certify};
use schedlab::{Options, Point, Problem, Values};

use schedlab_base::units::Units;
use schedlab_results::tables::record::REFUTED;

/// The fronts of one instance that have been tried, since several algorithms usually prove the same.
#[derive(Default)]
pub struct Certifier(Mutex<Vec<Tried>>);

struct Tried {
    front: Vec<Values>,
    result: Result<(), String>,
}

impl Certifier {
    /// The error is the row's reason. `run_options` give the memory limit and the way to interrupt.
    pub fn certify(
        &self,
        problem: &Problem<'_>,
        units: Units,
        points: &[Point],
        time_limit: Duration,
        run_options: &Options,
    ) -> Result<(), String> {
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
            Ok(Certification::Uncertified(cause)) => Err(format!("not certified: {cause}")),
            Ok(Certification::Better(order)) => Err(refutation(problem, units, &order)),
            Err(message) => Err(format!("not certified: the search panicked: {message}")),
        };
        tried.push(Tried {
            front,
            result: result.clone(),
        });
        result
    }
}

fn refutation(problem: &Problem<'_>, units: Units, order: &[usize]) -> String {
    match schedlab::check(problem, order) {
        Ok(values) => {
            let [makespan, lateness] = units.values(problem.objective(), values);
            format!(
                "{REFUTED}said to be optimal, but the search for a certificate found \
                 Cmax {makespan} with Lmax {lateness}"
            )
        }
        Err(cause) => format!("not certified: {cause}"),
    }
}

#[cfg(test)]
mod tests {
    use schedlab::{Instance, Objective, algorithms, solve};

    use super::*;
    use schedlab_results::tables::record::RunRow;

    #[test]
    fn a_false_optimum_is_refuted() {
        let instance = Instance::from_triples(&[(0, 5, 20), (1, 1, 2)]).unwrap();
        let problem = Problem::new(&instance, Objective::Lmax).unwrap();
        let options = Options::default();
        let outcome = solve(algorithms::by_name("schrage").unwrap(), &problem, &options);
        let units = Units::default();
        let result =
            Certifier::default().certify(&problem, units, &outcome.points, Duration::MAX, &options);
        let row = RunRow {
            certified: Some(result.is_ok()),
            reason: result.err(),
            ..RunRow::default()
        };
        assert!(row.refutation().unwrap().ends_with("Cmax 7 with Lmax 0"));
    }
}
