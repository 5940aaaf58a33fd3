//! Tests the algorithms: on small instances against the oracle, and on larger ones by certificates.

mod by_certificate;
mod by_oracle;
mod disagreement;
mod runs;
mod variants;

use std::io::Write;
use std::ops::RangeInclusive;

use schedlab_base::error::{Error, Result};
use schedlab_generators::Family;

use crate::assumptions::Assumptions;
use crate::space::{Source, Space};

const SMALL_SIZES: RangeInclusive<usize> = 2..=11;
const LARGER_SIZES: RangeInclusive<usize> = 30..=2000;
const MOST_JOBS_FOR_THE_ORACLE: usize = 18;
const SMALL_INSTANCES: u64 = 100_000;
/// A larger instance takes far longer, so there are fewer by this factor.
const SMALL_PER_LARGER: u64 = 100;

pub struct Verification {
    pub instances: Option<u64>,
    pub min_n: Option<usize>,
    pub max_n: Option<usize>,
    /// All, if there are none.
    pub families: Vec<&'static Family>,
    /// The steps for each run and each certificate on a larger instance.
    pub work_limit: u64,
    pub seed: u64,
}

impl Verification {
    /// Fails with the first disagreement, and a small instance that shows it.
    pub fn run(&self, out: &mut dyn Write) -> Result<()> {
        let sizes = self.sizes()?;
        if *sizes.end() > MOST_JOBS_FOR_THE_ORACLE {
            let count = self.instances.unwrap_or(SMALL_INSTANCES / SMALL_PER_LARGER);
            return self.verify_larger(sizes, count, out);
        }
        let count = self.instances.unwrap_or(SMALL_INSTANCES);
        by_oracle::verify(self.space(sizes), count, out)?;
        if self.min_n.is_none() && self.max_n.is_none() {
            out.flush()?;
            self.verify_larger(LARGER_SIZES, count.div_ceil(SMALL_PER_LARGER), out)?;
        }
        Ok(())
    }

    fn verify_larger(
        &self,
        sizes: RangeInclusive<usize>,
        count: u64,
        out: &mut dyn Write,
    ) -> Result<()> {
        by_certificate::verify(
            &self.space(sizes),
            self.families(),
            count,
            self.work_limit,
            out,
        )
    }

    fn sizes(&self) -> Result<RangeInclusive<usize>> {
        let is_larger = self.min_n.max(self.max_n) > Some(MOST_JOBS_FOR_THE_ORACLE);
        let usual = if is_larger { LARGER_SIZES } else { SMALL_SIZES };
        let most = self
            .max_n
            .unwrap_or(self.min_n.unwrap_or(0).max(*usual.end()));
        let least = self.min_n.unwrap_or(most.min(*usual.start()));
        if least > most {
            return Err(Error::input(format!(
                "--min-n {least} is more than --max-n {most}"
            )));
        }
        Ok(least..=most)
    }

    fn families(&self) -> &[&'static Family] {
        if self.families.is_empty() {
            schedlab_generators::all()
        } else {
            &self.families
        }
    }

    fn space(&self, sizes: RangeInclusive<usize>) -> Space<'static> {
        Space {
            source: Source::Roughened(self.families().to_vec(), Vec::new()),
            sizes,
            assumptions: Assumptions::NONE,
            seed: self.seed,
        }
    }
}
