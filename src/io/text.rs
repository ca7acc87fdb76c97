//! From a file's bytes to text with plain line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::npy;
use crate::error::{Error, Result};

/// Twice the size of the most points, in the highest dimension, with every digit.
const MAX_BYTES: u64 = 1 << 32;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// How a path is named in messages.
pub(super) fn file_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    if bytes.starts_with(npy::MAGIC) {
        return npy::as_text(&bytes).map_err(|cause| Error::content(&file_name(path), None, cause));
    }
    // A byte-order mark overrides the guess.
    let text = guess_encoding(&bytes).decode(&bytes).0;
    if text.contains('\0') {
        return Err(Error::content(&file_name(path), None, "not a text file; save it as CSV"));
    }
    // Old Windows programs end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let too_large = || {
        let (file, most) = (file_name(path), MAX_BYTES >> 30);
        Error::Limit(format!("{file} is past the limit of {most} GiB; use a sample of its rows"))
    };
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else if path.metadata().is_ok_and(|file| file.len() > MAX_BYTES) {
        return Err(too_large());
    } else {
        Box::new(std::fs::File::open(path).map_err(Error::io(path))?)
    };
    let mut bytes = read_to_limit(source).map_err(Error::io(path))?.ok_or_else(too_large)?;
    if bytes.starts_with(GZIP_MAGIC) {
        let damaged = |cause| Error::content(&file_name(path), None, format!("bad gzip: {cause}"));
        let unpacked = read_to_limit(MultiGzDecoder::new(&bytes[..]));
        bytes = unpacked.map_err(damaged)?.ok_or_else(too_large)?;
    }
    Ok(bytes)
}

/// `None` if there is more than [`MAX_BYTES`].
fn read_to_limit(source: impl Read) -> std::io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let length = source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok((length as u64 <= MAX_BYTES).then_some(bytes))
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        // Digits are the same in every Windows code page, so a wrong guess garbles names only.
        _ => WINDOWS_1252,
    }
}
