//! Sorting by an integer key, which is most of the time of the near-linear algorithms.

/// The indices of `items` by rising key, equal keys by rising index.
pub(crate) fn sorted_indices<T>(items: &[T], key: impl Fn(&T) -> i64) -> Vec<usize> {
    let (least, most) = items.iter().map(&key).fold((i64::MAX, i64::MIN), |(a, b), x| (a.min(x), b.max(x)));
    let index_bits = usize::BITS - items.len().leading_zeros();
    if most.abs_diff(least).leading_zeros() < index_bits {
        let mut pairs: Vec<(i64, usize)> = items.iter().map(key).zip(0..).collect();
        pairs.sort_unstable();
        return pairs.into_iter().map(|(_, index)| index).collect();
    }
    // Key and index fit one word, and words sort several times faster than pairs.
    let pack = |(item, index): (&T, u64)| key(item).abs_diff(least) << index_bits | index;
    let mut words: Vec<u64> = items.iter().zip(0..).map(pack).collect();
    words.sort_unstable();
    words.into_iter().map(|word| (word & ((1 << index_bits) - 1)) as usize).collect()
}
