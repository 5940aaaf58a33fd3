use std::io::Write;

use schedlab_base::error::Result;
use schedlab_generators::Family;
use schedlab_search::verify::Verification;

use super::arguments;

/// Check the algorithms' proofs and bounds on seeded instances of all families
///
/// Up to 18 jobs, every algorithm is compared with the exhaustive oracle. On larger instances, the answers of exact
/// and lazarev are certified, and must stay the same when the instance is shuffled, shifted, scaled or mirrored.
/// Each instance is also solved for one of the six sums, whose proofs must stand against every heuristic.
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
        let verification = Verification {
            instances: self.instances,
            min_n: self.min_n.map(|n| n as usize),
            max_n: self.max_n.map(|n| n as usize),
            families: self.family,
            work_limit: self.work_limit,
            seed: self.seed,
        };
        verification.run(out)
    }
}
