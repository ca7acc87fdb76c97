//! A measured figure in words that say how much is known of it.

use kshallow::measure::Deviation;

pub struct Bounds {
    lower: String,
    upper: Option<String>,
    is_exact: bool,
}

impl Bounds {
    pub fn of_count(lower: usize, upper: Option<usize>) -> Self {
        Self {
            lower: lower.to_string(),
            upper: upper.map(|upper| upper.to_string()),
            is_exact: upper == Some(lower),
        }
    }

    pub fn of_error(error: &Deviation) -> Self {
        let upper = error.upper.map(|upper| format!("{:.6}", (upper * 1e6).ceil() / 1e6));
        Self { lower: format!("{:.6}", error.lower), upper, is_exact: error.exact }
    }

    pub fn text(&self, unit: &str) -> String {
        match (&self.lower, &self.upper) {
            (lower, _) if self.is_exact => format!("{lower}{unit} (exact)"),
            (lower, Some(upper)) => {
                format!("at least {lower} and at most {upper}{unit} (both proved)")
            }
            (lower, None) => format!("at least {lower}{unit} (a lower bound, from a search)"),
        }
    }
}
