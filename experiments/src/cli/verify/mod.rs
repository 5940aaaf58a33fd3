//! Tests the algorithms: on small instances against the oracle, and on larger ones by certificates.

mod by_certificate;
mod by_oracle;
mod variants;

use std::io::Write;
use std::ops::RangeInclusive;

use schedlab::Instance;
use schedlab_generators::Family;

use super::arguments;
use schedlab_base::error::{Error, Result};
use schedlab_formats::output::instance_csv;
use schedlab_search::sampler::Sampler;

const SMALL_SIZES: RangeInclusive<usize> = 2..=11;
const LARGER_SIZES: RangeInclusive<usize> = 30..=2000;
const MOST_JOBS_FOR_THE_ORACLE: usize = 18;
const SMALL_INSTANCES: u64 = 100_000;
/// A larger instance takes far longer, so there are fewer by this factor.
const SMALL_PER_LARGER: u64 = 100;

/// Check the algorithms' proofs and bounds on seeded instances of all families
///
/// Up to 18 jobs, every algorithm is compared with the exhaustive oracle. On larger instances, the answers of exact
/// and lazarev are certified, and must stay the same when the instance is shuffled, shifted, scaled or mirrored.
/// Without --min-n and --max-n it does both: 2 to 11 jobs, and a hundredth as many instances of 30 to 2000.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  schedlab verify --seed 2\n  schedlab verify --min-n 30 --max-n 2000 --instances 10000"
)]
pub(super) struct Verify {
    /// The instances to check [default: 100000, or 1000 above 18 jobs]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    instances: Option<u64>,
    /// The fewest jobs in an instance
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=100_000))]
    min_n: Option<u32>,
    /// The most jobs in an instance
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=100_000))]
    max_n: Option<u32>,
    /// Only this family; may be given several times
    #[arg(long, value_parser = arguments::family())]
    family: Vec<&'static Family>,
    /// The steps for each run and each certificate above 18 jobs
    #[arg(long, value_name = "STEPS", default_value_t = 300_000)]
    work_limit: u64,
    /// Another seed checks other instances
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Verify {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let sizes = self.sizes()?;
        if *sizes.end() > MOST_JOBS_FOR_THE_ORACLE {
            let count = self.instances.unwrap_or(SMALL_INSTANCES / SMALL_PER_LARGER);
            return by_certificate::verify(&self.sampler(sizes), count, self.work_limit, out);
        }
        let count = self.instances.unwrap_or(SMALL_INSTANCES);
        by_oracle::verify(&self.sampler(sizes), count, out)?;
        if self.min_n.is_none() && self.max_n.is_none() {
            out.flush()?;
            let count = count.div_ceil(SMALL_PER_LARGER);
            by_certificate::verify(&self.sampler(LARGER_SIZES), count, self.work_limit, out)?;
        }
        Ok(())
    }

    fn sizes(&self) -> Result<RangeInclusive<usize>> {
        let least = self.min_n.map(|n| n as usize);
        let most = self.max_n.map(|n| n as usize);
        let is_larger = least.max(most) > Some(MOST_JOBS_FOR_THE_ORACLE);
        let usual = if is_larger { LARGER_SIZES } else { SMALL_SIZES };
        let most = most.unwrap_or(least.unwrap_or(0).max(*usual.end()));
        let least = least.unwrap_or(most.min(*usual.start()));
        if least > most {
            return Err(Error::input(format!(
                "--min-n {least} is more than --max-n {most}"
            )));
        }
        Ok(least..=most)
    }

    fn sampler(&self, sizes: RangeInclusive<usize>) -> Sampler {
        let families = if self.family.is_empty() {
            schedlab_generators::all()
        } else {
            &self.family
        };
        Sampler {
            families: families.to_vec(),
            fixed: Vec::new(),
            sizes,
            seed: self.seed,
        }
    }
}

fn disagreement_on(instance: &Instance, found: &str) -> Error {
    Error::failure(format!("{found}\n{}", instance_csv::to_string(instance)))
}
