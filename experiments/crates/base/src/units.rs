//! Turns scaled integers back into the numbers that the user wrote.

use std::fmt;

use schedlab::{Objective, Values};

/// The powers of ten by which a file's times and weights were scaled to make them whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Units {
    pub time_decimals: u32,
    pub weight_decimals: u32,
}

impl Units {
    pub fn cost_decimals(self, objective: Objective) -> u32 {
        let criterion = objective.cost_criterion();
        let of_time = if criterion.is_time() {
            self.time_decimals
        } else {
            0
        };
        let of_weight = if criterion.is_weighted() {
            self.weight_decimals
        } else {
            0
        };
        of_time + of_weight
    }

    pub fn time(self, scaled: i64) -> Amount {
        Amount {
            scaled,
            decimals: self.time_decimals,
        }
    }

    pub fn cost(self, objective: Objective, scaled: i64) -> Amount {
        Amount {
            scaled,
            decimals: self.cost_decimals(objective),
        }
    }

    pub fn values(self, objective: Objective, values: Values) -> [Amount; 2] {
        [
            self.time(values.completion),
            self.cost(objective, values.cost),
        ]
    }
}

/// The exact number `scaled / 10^decimals`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Amount {
    pub scaled: i64,
    pub decimals: u32,
}

impl Amount {
    /// The nearest float, so that 3 tenths equal the literal `0.3`.
    pub fn to_f64(self) -> f64 {
        if self.decimals == 0 {
            self.scaled as f64
        } else {
            self.to_string().parse().unwrap_or(f64::NAN)
        }
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.decimals == 0 {
            return self.scaled.fmt(formatter);
        }
        let digits = format!(
            "{:0width$}",
            self.scaled.unsigned_abs(),
            width = self.decimals as usize + 1
        );
        let (whole, fraction) = digits.split_at(digits.len() - self.decimals as usize);
        let sign = if self.scaled < 0 { "-" } else { "" };
        let fraction = fraction.trim_end_matches('0');
        write!(
            formatter,
            "{sign}{whole}{}{fraction}",
            if fraction.is_empty() { "" } else { "." }
        )
    }
}

/// A duration to three significant digits, in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        ..600.0 => (seconds, "s"),
        ..36_000.0 => (seconds / 60.0, "min"),
        _ => (seconds / 3600.0, "h"),
    };
    format!("{} {unit}", rounded(value))
}

/// At least three significant digits, without trailing zeros.
pub fn rounded(value: f64) -> String {
    let decimals = if value == 0.0 {
        0.0
    } else {
        (2.0 - value.abs().log10().floor()).clamp(0.0, 12.0)
    };
    let text = format!("{value:.*}", decimals as usize);
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// Puts commas between the thousands of the number that `text` begins with.
pub fn with_commas(text: &str) -> String {
    let start = usize::from(text.starts_with('-'));
    let end = start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let mut text = text.to_owned();
    for place in (start + 1..end).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    text
}

/// "10,000".
pub fn whole(count: impl TryInto<u64>) -> String {
    with_commas(&count.try_into().unwrap_or(u64::MAX).to_string())
}

/// "1 run", "1000 runs". Scripts read these, so there are no commas.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_total_has_the_decimals_of_its_factors() {
        let units = Units {
            time_decimals: 2,
            weight_decimals: 1,
        };
        for (name, decimals) in [
            ("total-completion", 2),
            ("total-weighted-completion", 3),
            ("total-tardiness", 2),
            ("total-weighted-tardiness", 3),
            ("tardy-jobs", 0),
            ("weighted-tardy-jobs", 1),
        ] {
            assert_eq!(
                units.cost_decimals(Objective::from_name(name).unwrap()),
                decimals,
                "{name}"
            );
        }
    }
}
