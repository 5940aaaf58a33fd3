//! All randomness. rand may change how it samples ranges, so we derive them from ChaCha's raw words.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) struct Draw(ChaCha8Rng);

impl Draw {
    pub(crate) fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Uniform on `least..=most`; `least` if that is empty.
    pub(crate) fn between(&mut self, least: i64, most: i64) -> i64 {
        let span = most.max(least).abs_diff(least) + 1;
        // Words from the last, partial run of `span` values would favour the small ones.
        let whole_runs = u64::MAX - u64::MAX % span;
        loop {
            let word = self.0.next_u64();
            if word < whole_runs {
                return least.wrapping_add_unsigned(word % span);
            }
        }
    }

    /// True with the probability `share`, to six decimals.
    pub(crate) fn chance(&mut self, share: f64) -> bool {
        self.between(0, 999_999) < (share * 1e6).round() as i64
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.between(0, last as i64) as usize);
        }
    }
}
