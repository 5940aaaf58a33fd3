//! Arithmetic that the standard library lacks.

/// The greatest common divisor of two non-negative numbers.
pub(crate) fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        let remainder = a % b;
        a = b;
        b = remainder;
    }
    a
}

/// What SplitMix64 adds to its state in each step.
pub(crate) const SPLIT_MIX_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// The word that SplitMix64 makes from `state` (Steele, Lea and Flood, "Fast splittable pseudorandom number
/// generators", 2014).
#[inline]
pub(crate) fn split_mix(state: u64) -> u64 {
    let word = state.wrapping_add(SPLIT_MIX_STEP);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// The natural logarithm of a positive, normal number. Unlike `f64::ln`, it is the same on every machine.
pub(crate) fn logarithm(value: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let exponent = (value.to_bits() >> FRACTION_BITS) as f64 - 1023.0;
    let fraction = value.to_bits() & ((1 << FRACTION_BITS) - 1);
    let mantissa = f64::from_bits(1.0_f64.to_bits() | fraction);
    // ln m = 2 (z + z³/3 + z⁵/5 + …) for z = (m − 1)/(m + 1), which is below 1/3.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = (0..17)
        .rev()
        .fold(0.0, |sum, term| sum * z * z + 1.0 / f64::from(2 * term + 1));
    exponent * std::f64::consts::LN_2 + 2.0 * z * series
}
