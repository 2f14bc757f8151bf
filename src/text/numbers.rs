//! Numbers as people write and read them.

/// Reads `120`, `1_000`, `1,000`, `1e9` and `2.5e6`.
pub(crate) fn parse_count(text: &str) -> Result<u64, String> {
    exact_count(text).ok_or_else(|| format!("`{text}` is not a count such as 120, 1_000 or 1e9"))
}

fn exact_count(text: &str) -> Option<u64> {
    let plain = text.replace(['_', ','], "");
    let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<u32>().ok()?.checked_sub(fraction.len() as u32)?;
    format!("{whole}{fraction}").parse::<u64>().ok()?.checked_mul(10_u64.checked_pow(exponent)?)
}

/// Reads `512M`, `1.5G`, `64MiB` and a bare number of bytes. The units are powers of 1024.
pub(crate) fn parse_bytes(text: &str) -> Result<usize, String> {
    let upper = text.to_ascii_uppercase();
    let sized = upper.trim_end_matches('B').trim_end_matches('I');
    let (number, power) = match "KMGT".find(sized.chars().next_back().unwrap_or('0')) {
        Some(unit) => (&sized[..sized.len() - 1], unit as i32 + 1),
        None => (sized, 0),
    };
    (number.trim().replace('_', "").parse::<f64>().ok())
        .filter(|number| number.is_finite() && *number > 0.0)
        .map(|number| (number * 1024_f64.powi(power)) as usize)
        .ok_or_else(|| format!("`{text}` is not a size such as 512M or 4G"))
}

/// `1,234,567`
pub(crate) fn grouped(number: u64) -> String {
    let mut digits = number.to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// `1 step`, `2 steps`
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

pub(crate) fn mebibytes(bytes: usize) -> String {
    format!("{} MiB", grouped((bytes as u64).div_ceil(1 << 20)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact_or_refused() {
        for (text, count) in [("7", 7), ("1_000", 1000), ("1e10", 10_000_000_000), ("2.5e3", 2500)]
        {
            assert_eq!(parse_count(text), Ok(count));
        }
        for text in ["", "-1", "1.5", "1e30", "ten", "1e"] {
            assert!(parse_count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_take_binary_units() {
        for (text, bytes) in [("100", 100), ("2k", 2048), ("64MiB", 64 << 20), ("1.5G", 3 << 29)] {
            assert_eq!(parse_bytes(text), Ok(bytes));
        }
        for text in ["", "G", "0", "-4M", "nan", "4λ"] {
            assert!(parse_bytes(text).is_err(), "{text}");
        }
    }

    #[test]
    fn digits_group_in_threes() {
        assert_eq!([0, 999, 1000, 1234567].map(grouped), ["0", "999", "1,000", "1,234,567"]);
    }
}
