//! What a cell says: a number, nothing, or text.

/// How spreadsheets, R, pandas and SQL write a missing value.
const MISSING: [&str; 14] = [
    "", "NA", "N/A", "NULL", "None", "-", "?", "<NA>", "#N/A", "#DIV/0!", "#VALUE!", "#REF!",
    "#NUM!", "#NAME?",
];

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

/// Reads a decimal point or a decimal comma. NaN and infinity count as numbers here, so that
/// they are refused as such and never pass for a name.
pub(super) fn parse(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let is_respelt = cell.contains([',', '−']) && !cell.ends_with(',');
        is_respelt.then(|| cell.replace(',', ".").replace('−', "-").parse().ok())?
    })
}

/// Whether the comma of a number such as `1,234` might separate thousands.
pub(super) fn may_be_thousands(cell: &str) -> bool {
    cell.trim_start_matches(['-', '−', '+']).split_once(',').is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

/// Why a cell that [`parse`]s to `value` cannot stand for it, if it cannot.
pub(super) fn objection(cell: &str, value: f64) -> Option<&'static str> {
    let has_nonzero_digit = || {
        let mut mantissa = cell.chars().take_while(|&letter| letter != 'e' && letter != 'E');
        mantissa.any(|digit| ('1'..='9').contains(&digit))
    };
    if !value.is_finite() {
        Some("is not a finite number")
    } else if value == 0.0 && has_nonzero_digit() {
        Some("is too small for a double")
    } else {
        None
    }
}
