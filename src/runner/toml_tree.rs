//! TOML values that know their lines, so that every error can name one.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

/// A file's name and text.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

impl<'a> Source<'a> {
    pub fn parse(self) -> Result<Spanned<DeValue<'a>>> {
        let table = DeTable::parse(self.text).map_err(|error| {
            self.fault(error.span().map_or(0, |span| span.start), error.message())
        })?;
        Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
    }

    fn fault(self, offset: usize, cause: impl ToString) -> Error {
        let line_ends = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::content(self.file, Some(line_ends + 1), cause)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub source: Source<'a>,
    pub key: &'a str,
    pub value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    pub fn fault(self, cause: impl ToString) -> Error {
        self.source.fault(self.value.span().start, cause)
    }

    fn expected(self, what: &str) -> Error {
        self.fault(format!("`{}` takes {what}", self.key))
    }

    /// Refuses anything but a table of the known keys.
    pub fn check_keys(self, known: &[&str]) -> Result<()> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        match table.keys().find(|key| !known.contains(&key.get_ref().as_ref())) {
            Some(key) => {
                let unknown = Error::unknown("key", key.get_ref(), known.iter().copied());
                Err(self.source.fault(key.span().start, unknown))
            }
            None => Ok(()),
        }
    }

    pub fn get(self, key: &'a str) -> Option<Self> {
        Some(Self { key, value: self.value.get_ref().get(key)?, ..self })
    }

    pub fn require(self, key: &'a str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.fault(format!("the key `{key}` is missing")))
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    /// Reads each item of a list. Any other value is a list of one.
    pub fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let items = match self.value.get_ref().as_array() {
            Some(items) if items.is_empty() => return Err(self.expected("at least one value")),
            Some(items) => items.iter().map(|value| Self { value, ..self }).collect(),
            None => vec![self],
        };
        items.into_iter().map(read).collect()
    }

    pub fn text(self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn whole<T: TryFrom<u64>>(self) -> Result<T> {
        let integer = self.value.get_ref().as_integer();
        let parsed =
            integer.and_then(|whole| u64::from_str_radix(whole.as_str(), whole.radix()).ok());
        parsed
            .and_then(|whole| T::try_from(whole).ok())
            .ok_or_else(|| self.expected("whole numbers from 0"))
    }

    /// A finite number; `true` is 1 and `false` is 0.
    pub fn number(self) -> Result<f64> {
        let number = match self.value.get_ref() {
            DeValue::Boolean(flag) => Some(f64::from(*flag)),
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
            }
            _ => None,
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| self.expected("finite numbers"))
    }
}
