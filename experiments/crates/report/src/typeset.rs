//! Numbers and formulas as a paper sets them: 10,000 and 10⁵, n³ log n.

use schedlab_analysis::statistics::Estimate;
use schedlab_base::escape;
use schedlab_base::units::rounded;
pub(crate) use schedlab_base::units::{whole, with_commas};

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

/// "1 run", "10,000 runs".
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    with_commas(&schedlab_base::units::counted(count, noun))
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

/// Enough decimals to show how far a base such as 1.003 is from 1.
pub(crate) fn decimals_of_base(base: f64) -> usize {
    (1.0 - (base - 1.0).abs().log10().floor()).clamp(2.0, 9.0) as usize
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

/// Breaks a text into lines whose `width` is at most `most`. It breaks between words if it can, else after
/// punctuation, and else anywhere.
pub(crate) fn wrapped(text: &str, most: f64, width: impl Fn(&str) -> f64) -> Vec<String> {
    fn parts(text: &str, is_whole: bool, is_end: fn(char) -> bool) -> Vec<&str> {
        match is_whole {
            true => vec![text],
            false => text.split_inclusive(is_end).collect(),
        }
    }
    let fits = |text: &str| width(text.trim_end()) <= most;
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let pieces = paragraph
            .split_inclusive(' ')
            .flat_map(|word| parts(word, fits(word), |end| ",[(-_/:".contains(end)))
            .flat_map(|part| parts(part, fits(part), |_| true));
        let mut line = String::new();
        for piece in pieces {
            if !line.is_empty() && !fits(&format!("{line}{piece}")) {
                lines.push(line.trim_end().to_owned());
                line.clear();
            }
            line += piece;
        }
        lines.push(line.trim_end().to_owned());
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

/// Of a column in LaTeX's two-column article, in points.
pub(crate) const COLUMN_WIDTH: f64 = 229.0;
/// The size for which [`printed_width`] holds, whatever the size of the paper's text.
pub(crate) const PRINTED_FONT: &str = r"\fontsize{8}{9.5}\selectfont";

/// In points, a little more than the width of [`latex`] of the text in Computer Modern. Times is narrower.
pub(crate) fn printed_width(text: &str) -> f64 {
    let width = |character: char| match character {
        'i' | 'l' | ',' | ';' | '\'' | '[' | ']' | '|' => 2.5,
        ' ' | 'f' | 'j' | '-' => 3.0,
        'r' | 's' | 't' | 'I' | '(' | ')' | '.' | ':' | '!' => 3.5,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' | '–' => 4.3,
        'm' | 'w' | '#' | '%' => 7.1,
        'M' | 'W' | 'Æ' | 'æ' => 8.8,
        'a'..='z' => 4.8,
        _ if RAISED.iter().any(|&(_, high)| high == character) => 5.6,
        ' '..='~' => 6.7,
        _ if set(character).contains("[U+") => 42.0,
        _ => 6.7,
    };
    text.chars().map(width).sum()
}

/// For pdfLaTeX without further packages. A letter that it cannot set becomes its code point.
pub(crate) fn latex(text: &str) -> String {
    let mut escaped = escape::latex(text);
    // TeX joins hyphens to a dash, and pgfplots reads dots in a list as a range. Pairs may overlap.
    for _ in 0..2 {
        escaped = escaped.replace("--", "-{}-").replace("..", ".{}.");
    }
    with_superscripts(&escaped, "$^{", "}$")
        .chars()
        .map(set)
        .collect()
}

fn set(character: char) -> String {
    match character {
        'µ' => "$\\mu$".to_owned(),
        'ρ' => "$\\rho$".to_owned(),
        'Σ' => "$\\Sigma$".to_owned(),
        '×' => "$\\times$".to_owned(),
        '±' => "$\\pm$".to_owned(),
        '†' => "$\\dagger$".to_owned(),
        '−' => "$-$".to_owned(),
        '–' => "--".to_owned(),
        '"' => "\\texttt{\\char34}".to_owned(),
        'Ð' | 'Þ' | 'ð' | 'þ' => format!("{{[U+{:04X}]}}", u32::from(character)),
        ' '..='~' | 'À'..='ÿ' => character.to_string(),
        _ => format!("{{[U+{:04X}]}}", u32::from(character)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_the_best_place_that_fits() {
        let lines = |text| wrapped(text, 8.0, |line| line.len() as f64).join("|");
        assert_eq!(lines("a hall-sh b\nc"), "a|hall-sh|b|c");
        assert_eq!(lines("mine[a=1,b=22]"), "mine[|a=1,|b=22]");
        assert_eq!(lines("abcdefghijk l"), "abcdefgh|ijk l");
    }

    #[test]
    fn numbers_are_set_as_in_a_paper() {
        assert_eq!(number(-123_456.7), "-123,457");
        assert_eq!(number(999.0), "999");
        assert_eq!(with_commas("1000000.1234"), "1,000,000.1234");
        assert_eq!(scientific(1e5), "10⁵");
        assert_eq!(probability(2.54e-12), "2.5×10⁻¹²");
        assert_eq!(percent(0.99999), ">99.9%");
        assert_eq!(latex("a...b---c"), "a.{}.{}.b-{}-{}-c");
        assert_eq!(formula("n^3 log n"), "n³ log n");
        assert_eq!(
            latex("n³ 2×10⁻¹² a_Ж"),
            r"n$^{3}$ 2$\times$10$^{-12}$ a\_{[U+0416]}"
        );
    }
}
