//! Exact decimal numbers as people write them.

use schedlab_base::escape::excerpt;
use schedlab_base::units::Amount;

use super::options::Mark;

const MAX_DECIMALS: i64 = 17;
const TOO_LARGE: &str = "is too large: beyond 10^17, sums could overflow";

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Number {
    /// With the decimal mark that its spelling proves, if any.
    Certain(Amount, Option<Mark>),
    /// Such as `1,234`: these digits are thousandths if this is the decimal mark, and units if not.
    Ambiguous(i64, Mark),
}

pub(crate) fn amount(scaled: i64, decimals: u32) -> Amount {
    Amount { scaled, decimals }
}

/// Whether `text` is meant as a number, be it a good one or not.
pub(crate) fn looks_numeric(text: &str) -> bool {
    text.trim_start_matches(['+', '-', '−', '.', ','])
        .starts_with(|character: char| character.is_numeric())
}

/// The cause in an error completes the sentence "the due date …".
pub(crate) fn parse(
    text: &str,
    decimal_mark: Option<Mark>,
    round: Option<u8>,
) -> Result<Number, String> {
    if let Ok(whole) = text.parse() {
        return Ok(Number::Certain(amount(whole, 0), None));
    }
    if let Some(amount) = short_decimal(text, decimal_mark, round) {
        return Ok(Number::Certain(amount, Some(Mark::Point)));
    }
    let text = text.split(" #").next().unwrap_or(text).trim_end();
    let plain: String = text.chars().map(ascii_form).collect();
    let unreadable = || why_not_a_number(text);
    let (sign, unsigned) = match plain.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, plain.strip_prefix('+').unwrap_or(&plain)),
    };
    let (body, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let exponent = i64::from(power.parse::<i32>().map_err(|_| unreadable())?);
    let last_mark = body.chars().rfind(|&sign| sign == '.' || sign == ',');
    let is_repeated = |sign: char| body.matches(sign).count() > 1;
    let (mark, separator) = match (decimal_mark, last_mark) {
        (Some(Mark::Comma), _) => (Mark::Comma, ','),
        (None, Some(last)) if (last == ',') != is_repeated(last) => (Mark::Comma, ','),
        _ => (Mark::Point, '.'),
    };
    let (whole, fraction) = body.split_once(separator).unwrap_or((body, ""));
    let is_grouped = !is_digits(whole);
    if !is_digits(fraction)
        || whole.len() + fraction.len() == 0
        || is_grouped && !is_in_threes(whole)
    {
        return Err(unreadable());
    }
    let digits = whole.replace(|sign: char| !sign.is_ascii_digit(), "") + fraction;
    let could_be_grouped = !is_grouped && body == unsigned && is_in_threes(body);
    if decimal_mark.is_none() && could_be_grouped && fraction.len() == 3 {
        let digits: i64 = digits.parse().map_err(|_| unreadable())?;
        return Ok(Number::Ambiguous(sign * digits, mark));
    }
    let amount = exact(sign, &digits, exponent - fraction.len() as i64, round);
    let amount = amount.map_err(|cause| format!("`{}` {cause}", excerpt(text)))?;
    Ok(Number::Certain(amount, last_mark.and(Some(mark))))
}

/// The short way for a number such as `12.5`, whose point cannot set off thousands.
fn short_decimal(text: &str, decimal_mark: Option<Mark>, round: Option<u8>) -> Option<Amount> {
    let (whole, fraction) = text.split_once('.')?;
    let is_decimal = decimal_mark.map_or(fraction.len() != 3, |mark| mark == Mark::Point);
    let is_plain = !whole.is_empty() && is_digits(whole) && is_digits(fraction);
    if !is_decimal || !is_plain || text.len() > 18 || round.is_some() {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let digits = whole.bytes().chain(fraction.bytes());
    let scaled = digits.fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
    Some(amount(scaled, fraction.len() as u32))
}

/// A number written with a decimal point.
pub(crate) fn plain_amount(text: &str) -> Result<Amount, String> {
    Ok(match parse(text, Some(Mark::Point), None)? {
        Number::Certain(amount, _) => amount,
        Number::Ambiguous(scaled, _) => amount(scaled, 3),
    })
}

/// `sign · digits · 10^power`, with as few decimals as can be. Halves are rounded away from zero.
fn exact(sign: i64, digits: &str, power: i64, round: Option<u8>) -> Result<Amount, &'static str> {
    if let Some(excess @ 1..) = round.map(|decimals| -power - i64::from(decimals)) {
        let Ok(kept) = usize::try_from(digits.len() as i64 - excess) else {
            return Ok(Amount::default());
        };
        let whole = format!("0{}", &digits[..kept]).parse::<u64>();
        let carry = u64::from(digits.as_bytes()[kept] >= b'5');
        let rounded = whole.map_err(|_| TOO_LARGE)?.saturating_add(carry);
        return exact(sign, &rounded.to_string(), power + excess, None);
    }
    let significant = digits.trim_end_matches('0');
    let power = power + (digits.len() - significant.len()) as i64;
    if significant.is_empty() {
        return Ok(Amount::default());
    }
    let too_fine = "has too many digits to be held exactly; choose fewer decimals with --round";
    if power < -MAX_DECIMALS {
        return Err(too_fine);
    }
    let cause = if power < 0 { too_fine } else { TOO_LARGE };
    let value: i64 = significant.parse().map_err(|_| cause)?;
    let factor = 10_i64.checked_pow(power.clamp(0, 99) as u32).ok_or(cause)?;
    let scaled = value.checked_mul(factor).ok_or(cause)?;
    Ok(amount(sign * scaled, (-power).max(0) as u32))
}

/// The digits of an [`Number::Ambiguous`] whose mark has turned out to be decimal.
pub(crate) fn thousandths(digits: i64, round: Option<u8>) -> Amount {
    let unsigned = digits.unsigned_abs().to_string();
    exact(digits.signum(), &unsigned, -3, round).unwrap_or_default()
}

fn ascii_form(character: char) -> char {
    match character {
        '−' | '–' => '-',
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => ' ',
        '\u{ff01}'..='\u{ff5e}' => char::from((character as u32 - 0xfee0) as u8),
        other => other,
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Such as `12,345,678`, with one kind of separator.
fn is_in_threes(text: &str) -> bool {
    let Some(separator) = text.chars().find(|character| "., ".contains(*character)) else {
        return false;
    };
    let mut groups = text.split(separator);
    let first = groups.next().unwrap_or_default();
    let is_good_start =
        (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
    is_good_start && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn why_not_a_number(text: &str) -> String {
    let is_date = |sign| text.split(sign).filter(|part| looks_numeric(part)).count() > 2;
    let is_clock_time = text.contains(':') && looks_numeric(text);
    if text.is_empty() {
        "is empty".to_owned()
    } else if is_clock_time || ['-', '/', '.'].into_iter().any(is_date) {
        format!("`{}` {DATE_ADVICE}", excerpt(text))
    } else {
        format!("`{}` is not a number", excerpt(text))
    }
}

const DATE_ADVICE: &str = "is a date or clock time; give times as plain numbers in one unit, such as the \
                           minutes since a fixed moment";
