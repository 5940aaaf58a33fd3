//! Numbers and formulas as a paper sets them: 10,000 and 10⁵, n³ log n.

use schedlab_analysis::statistics::Estimate;
use schedlab_base::escape;
use schedlab_base::units::rounded;

const RAISED: [(char, char); 11] = [
    ('0', '⁰'),
    ('1', '¹'),
    ('2', '²'),
    ('3', '³'),
    ('4', '⁴'),
    ('5', '⁵'),
    ('6', '⁶'),
    ('7', '⁷'),
    ('8', '⁸'),
    ('9', '⁹'),
    ('-', '⁻'),
];

/// Puts commas into the whole part of a number that is written in digits.
pub(crate) fn with_commas(digits: &str) -> String {
    let end = digits.find('.').unwrap_or(digits.len());
    let start = usize::from(digits.starts_with('-'));
    let mut text = digits.to_owned();
    for place in (start + 1..end).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    text
}

pub(crate) fn whole(count: impl TryInto<u64>) -> String {
    with_commas(&count.try_into().unwrap_or(u64::MAX).to_string())
}

/// "1 run", "10,000 runs".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = whole(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// With at least three significant digits.
pub(crate) fn number(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-4 {
        scientific(value)
    } else {
        with_commas(&rounded(value))
    }
}

/// Such as 2.5×10⁻⁷, or 10⁵.
pub(crate) fn scientific(value: f64) -> String {
    let text = format!("{value:.1e}");
    let (factor, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let power = formula(&format!("10^{exponent}"));
    match factor.trim_end_matches(".0") {
        "1" => power,
        factor => format!("{factor}×{power}"),
    }
}

pub(crate) fn percent(share: f64) -> String {
    let text = number(100.0 * share);
    // Rounding must not make "nearly all" read as "all".
    if share < 1.0 && text == "100" {
        ">99.9%".to_owned()
    } else {
        format!("{text}%")
    }
}

pub(crate) fn probability(chance: f64) -> String {
    match chance {
        ..1e-300 => formula("< 10^-300"),
        ..1e-3 => scientific(chance),
        _ => rounded(chance),
    }
}

/// For a sentence: "p = 0.02".
pub(crate) fn p_value(chance: f64) -> String {
    if chance < 1e-3 {
        "p < 0.001".to_owned()
    } else {
        format!("p = {}", rounded(chance))
    }
}

pub(crate) fn interval(estimate: Estimate, decimals: usize) -> String {
    format!(
        "{:.decimals$} to {:.decimals$}",
        estimate.low, estimate.high
    )
}

/// Raises what follows each `^`.
pub(crate) fn formula(plain: &str) -> String {
    let mut text = String::new();
    let mut is_raised = false;
    for character in plain.chars() {
        let raised = RAISED
            .iter()
            .find(|(low, _)| is_raised && *low == character);
        is_raised = character == '^' || raised.is_some();
        if character != '^' {
            text.push(raised.map_or(character, |&(_, high)| high));
        }
    }
    text
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => String::new(),
    }
}

/// Breaks at spaces, into lines of at most this many characters where it can.
pub(crate) fn wrapped(text: &str, characters: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < characters => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Writes each run of raised characters as plain ones between `open` and `close`. Few fonts have all the
/// raised digits in one size.
pub(crate) fn with_superscripts(text: &str, open: &str, close: &str) -> String {
    let lowered = |character: char| {
        RAISED
            .iter()
            .find(|(_, high)| *high == character)
            .map(|&(low, _)| low)
    };
    let characters: Vec<char> = text.chars().collect();
    let mut marked = String::new();
    for run in characters.chunk_by(|&a, &b| lowered(a).is_some() == lowered(b).is_some()) {
        match run
            .iter()
            .map(|&character| lowered(character))
            .collect::<Option<String>>()
        {
            Some(plain) => marked += &format!("{open}{plain}{close}"),
            None => marked.extend(run),
        }
    }
    marked
}

/// For pdfLaTeX without further packages. A letter that it cannot set becomes its code point.
pub(crate) fn latex(text: &str) -> String {
    let escaped = escape::latex(text)
        .replace("--", "-{}-")
        .replace("--", "-{}-");
    let set = |character: char| match character {
        'µ' => "$\\mu$".to_owned(),
        'ρ' => "$\\rho$".to_owned(),
        'Σ' => "$\\Sigma$".to_owned(),
        '×' => "$\\times$".to_owned(),
        '−' => "$-$".to_owned(),
        '–' => "--".to_owned(),
        '"' => "\\texttt{\\char34}".to_owned(),
        'Ð' | 'Þ' | 'ð' | 'þ' => format!("{{[U+{:04X}]}}", u32::from(character)),
        ' '..='~' | 'À'..='ÿ' => character.to_string(),
        _ => format!("{{[U+{:04X}]}}", u32::from(character)),
    };
    with_superscripts(&escaped, "$^{", "}$")
        .chars()
        .map(set)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_set_as_in_a_paper() {
        assert_eq!(number(-123_456.7), "-123,457");
        assert_eq!(number(999.0), "999");
        assert_eq!(with_commas("1000000.1234"), "1,000,000.1234");
        assert_eq!(scientific(1e5), "10⁵");
        assert_eq!(probability(2.54e-12), "2.5×10⁻¹²");
        assert_eq!(percent(0.99999), ">99.9%");
        assert_eq!(formula("n^3 log n"), "n³ log n");
        assert_eq!(
            latex("n³ 2×10⁻¹² a_Ж"),
            r"n$^{3}$ 2$\times$10$^{-12}$ a\_{[U+0416]}"
        );
    }
}
