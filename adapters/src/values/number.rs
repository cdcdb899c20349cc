//! Numbers as JSON5, YAML and TOML write them, in the one spelling that JSON has. None is rounded.

use std::borrow::Cow;
use std::fmt::Write;

/// Converting takes time in the square of the length, so a longer number stays as it is.
const MAX_CONVERTED_DIGITS: usize = 10_000;

/// `0x1F` is `31` and `+1_000.` is `1000.0`. The numbers that JSON lacks are spelt as in JSON5.
pub fn decimal(written: &str) -> Cow<'_, str> {
    if is_json(written) {
        return written.into();
    }
    let plain = written.replace('_', "").to_ascii_lowercase();
    let sign = if plain.starts_with('-') { "-" } else { "" };
    let digits = plain.trim_start_matches(['-', '+']);
    let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(prefix, _)| digits.starts_with(prefix));
    Cow::Owned(match (digits.trim_start_matches('.'), radix) {
        ("nan", _) => "NaN".to_owned(),
        ("inf" | "infinity", _) => format!("{sign}Infinity"),
        (_, Some(_)) if digits.len() > MAX_CONVERTED_DIGITS => written.to_owned(),
        (_, Some((_, radix))) => format!("{sign}{}", from_radix(&digits[2..], radix)),
        (_, None) => format!("{sign}{}", with_both_digits(digits)),
    })
}

/// For a text that is known to be a number.
fn is_json(number: &str) -> bool {
    let digits = number.strip_prefix('-').unwrap_or(number).as_bytes();
    matches!(digits, [b'0'] | [b'0', b'.' | b'e' | b'E', ..] | [b'1'..=b'9', ..])
        && !digits.contains(&b'_')
        && number.split_once('.').is_none_or(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Without leading zeros, and with a digit on each side of the point.
fn with_both_digits(number: &str) -> String {
    let (mantissa, exponent) = number.split_at(number.find('e').unwrap_or(number.len()));
    let or_zero = |digits: &str| if digits.is_empty() { "0".to_owned() } else { digits.to_owned() };
    match mantissa.trim_start_matches('0').split_once('.') {
        Some((whole, fraction)) => format!("{}.{}{exponent}", or_zero(whole), or_zero(fraction)),
        None => or_zero(mantissa.trim_start_matches('0')) + exponent,
    }
}

fn from_radix(digits: &str, radix: u32) -> String {
    const LIMB: u64 = 1_000_000_000;
    // The least significant comes first.
    let mut limbs = vec![0];
    for digit in digits.chars().filter_map(|c| c.to_digit(radix)) {
        let mut carry = u64::from(digit);
        for limb in &mut limbs {
            let sum = *limb * u64::from(radix) + carry;
            (*limb, carry) = (sum % LIMB, sum / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let mut out = limbs.pop().unwrap_or_default().to_string();
    limbs.iter().rev().for_each(|limb| _ = write!(out, "{limb:09}"));
    out
}

/// The same for equal numbers: `100`, `1e2` and `100.0` are all `1e2`.
pub fn canonical(written: &str) -> String {
    let number = decimal(written);
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((&number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (sign, whole) = whole.split_at(usize::from(whole.starts_with('-')));
    let all = format!("{whole}{fraction}");
    let digits = all.trim_end_matches('0');
    let shift = whole.len() as i128 - digits.len() as i128;
    match exponent.parse::<i64>() {
        _ if digits.is_empty() => "0".to_owned(),
        Ok(exponent) => format!("{sign}{}e{}", digits.trim_start_matches('0'), i128::from(exponent) + shift),
        Err(_) => number.into_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_becomes_json() {
        let cases = [
            ("1.50", "1.50"),
            ("-0x1F", "-31"),
            ("0o17", "15"),
            ("0b1_01", "5"),
            ("0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF", "5444517870735015415413993718908291383295"),
            ("+1_000.", "1000.0"),
            ("-.5E3", "-0.5e3"),
            ("007", "7"),
            ("00", "0"),
            ("-.INF", "-Infinity"),
            ("+nan", "NaN"),
        ];
        for (written, json) in cases {
            assert_eq!(decimal(written), json);
        }
    }

    #[test]
    fn numbers_are_equal_by_value_and_never_rounded() {
        for same in ["1e2", "100.0", "0x64", "0.001E+5", "1_00"] {
            assert_eq!(canonical(same), canonical("100"), "{same}");
        }
        assert_eq!(canonical("-0.0"), canonical("0"));
        assert_ne!(canonical("-100"), canonical("100"));
        assert_ne!(canonical("12345678901234567890123"), canonical("12345678901234567890124"));
    }
}
