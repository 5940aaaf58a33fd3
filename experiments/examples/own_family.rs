//! Runs a study on a family of your own: `cargo run --release --example own_family`.

use std::error::Error;

use schedlab::{Instance, Job};
use schedlab_experiments::{Generator, InstanceRequest, RunOptions, Study};

/// Jobs arrive in waves, and each is due when the next wave comes.
struct Waves;

impl Generator for Waves {
    fn name(&self) -> &str {
        "waves"
    }

    fn generate(&self, request: &InstanceRequest) -> Result<Instance, Box<dyn Error>> {
        let period: i64 = request.parameter("period")?.unwrap_or(100);
        // Park and Miller's generator. Any other will do, if it starts from the request's seed.
        let mut state = request.seed as i64;
        let mut below = |bound: i64| {
            state = state * 48_271 % 2_147_483_647;
            state % bound
        };
        let mut jobs = Vec::new();
        for _ in 0..request.n {
            let wave = period * below(4);
            jobs.push(Job::new(wave + below(10), 1 + below(20), wave + period));
        }
        Ok(Instance::new(jobs)?)
    }
}

const STUDY: &str = r#"
name = "own-family"
repetitions = 50
objective = "lmax"
algorithms = ["edd", "schrage", "exact"]
instances = [{ family = "waves", n = [10, 30], period = [40, 80] }]
"#;

fn main() -> Result<(), schedlab_experiments::Error> {
    let study = Study::from_toml_with(STUDY, vec![Box::new(Waves)])?;
    println!("{}", study.run(&RunOptions::new("results/own-family"))?);
    Ok(())
}
