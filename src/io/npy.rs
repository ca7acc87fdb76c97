//! NumPy's `.npy` arrays, as the text that `numpy.savetxt` would make of them.

use std::fmt::Write;

use crate::geometry::MAX_POINTS;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// One line for each row, or the cause of a refusal.
pub(super) fn as_text(bytes: &[u8]) -> Result<String, String> {
    let damaged = || "the .npy header is damaged".to_owned();
    let (header, data) = split(bytes).ok_or_else(damaged)?;
    let value = |key: &str| Some(header.split_once(key)?.1.split_once(':')?.1.trim_start());
    let kind = value("descr").and_then(Kind::parse).ok_or(
        "the array must hold plain floats of 32 or 64 bits, or integers; try `.astype(float)`",
    )?;
    let is_by_column = value("fortran_order").ok_or_else(damaged)?.starts_with("True");
    let (rows, columns) = match value("shape").and_then(shape).ok_or_else(damaged)?[..] {
        [rows] => (rows, 1),
        [rows, columns] => (rows, columns),
        ref shape => {
            return Err(format!("the array has {} axes, not rows and columns", shape.len()));
        }
    };
    if rows > MAX_POINTS {
        return Err(format!("{rows} rows; the limit is {MAX_POINTS}"));
    }
    if rows.checked_mul(columns).and_then(|cells| cells.checked_mul(kind.size)) != Some(data.len())
    {
        return Err(format!("{} bytes of data do not fill {rows} rows of {columns}", data.len()));
    }
    let mut text = String::new();
    for cell in 0..rows * columns {
        let (row, column) = (cell / columns, cell % columns);
        let place = if is_by_column { column * rows + row } else { cell };
        kind.print(&data[place * kind.size..][..kind.size], &mut text);
        text.push(if column + 1 == columns { '\n' } else { ',' });
    }
    Ok(text)
}

fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((std::str::from_utf8(header).ok()?, data))
}

fn shape(tuple: &str) -> Option<Vec<usize>> {
    let lengths = tuple.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
    lengths
        .filter(|length| !length.is_empty())
        .map(|own| own.trim_end_matches('L').parse().ok())
        .collect()
}

/// A type such as `<f8`.
struct Kind {
    is_big_endian: bool,
    letter: u8,
    size: usize,
}

impl Kind {
    fn parse(quoted: &str) -> Option<Self> {
        let &[b'\'' | b'"', order, letter, digit, b'\'' | b'"', ..] = quoted.as_bytes() else {
            return None;
        };
        let is_known = matches!(
            (letter, digit),
            (b'f' | b'i' | b'u', b'4' | b'8') | (b'i' | b'u', b'1' | b'2')
        );
        is_known.then(|| Self {
            is_big_endian: order == b'>',
            letter,
            size: usize::from(digit - b'0'),
        })
    }

    fn print(&self, bytes: &[u8], text: &mut String) {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = match self.is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        };
        let spare = 64 - 8 * self.size;
        // Writing to a string cannot fail.
        match (self.letter, self.size) {
            (b'f', 8) => write!(text, "{:?}", f64::from_bits(bits)),
            (b'f', _) => write!(text, "{:?}", f64::from(f32::from_bits(bits as u32))),
            (b'i', _) => write!(text, "{}", (bits << spare).cast_signed() >> spare),
            _ => write!(text, "{bits}"),
        }
        .ok();
    }
}
