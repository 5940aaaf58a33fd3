//! A set of small integers that gives up its least in a few instructions.

/// Three levels of bits: a bit of `middle` says that a word of `bottom` is not empty, and so on up.
pub(crate) struct RankSet {
    bottom: Vec<u64>,
    middle: Vec<u64>,
    top: Vec<u64>,
}

impl RankSet {
    pub(crate) fn new(capacity: usize) -> Self {
        let words = |shift: u32| vec![0; (capacity >> shift) + 1];
        Self {
            bottom: words(6),
            middle: words(12),
            top: words(18),
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, rank: usize) {
        self.bottom[rank >> 6] |= bit(rank);
        self.middle[rank >> 12] |= bit(rank >> 6);
        self.top[rank >> 18] |= bit(rank >> 12);
    }

    #[inline]
    pub(crate) fn remove(&mut self, rank: usize) {
        self.bottom[rank >> 6] &= !bit(rank);
        self.middle[rank >> 12] &= !(u64::from(self.bottom[rank >> 6] == 0) << (rank >> 6 & 63));
        self.top[rank >> 18] &= !(u64::from(self.middle[rank >> 12] == 0) << (rank >> 12 & 63));
    }

    #[inline]
    pub(crate) fn least(&self) -> Option<usize> {
        let descend =
            |level: &[u64], word: usize| word << 6 | level[word].trailing_zeros() as usize;
        let word = self.top.iter().position(|&word| word != 0)?;
        Some(descend(
            &self.bottom,
            descend(&self.middle, descend(&self.top, word)),
        ))
    }
}

fn bit(place: usize) -> u64 {
    1 << (place & 63)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_up_its_members_in_rising_order_across_all_levels() {
        let members = [0, 63, 64, 4095, 4096, 262_143, 262_144, 600_000];
        let mut set = RankSet::new(600_001);
        members.iter().rev().for_each(|&rank| set.insert(rank));
        for rank in members {
            assert_eq!(set.least(), Some(rank));
            set.remove(rank);
        }
        assert_eq!(set.least(), None);
    }
}
