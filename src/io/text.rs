//! From a file's bytes to text with plain line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// How a path is named in messages.
pub(super) fn file_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = if path == Path::new("-") {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    let bytes = bytes.map_err(Error::io(path))?;
    // A byte-order mark overrides the guess.
    let text = guess_encoding(&bytes).decode(&bytes).0;
    if text.contains('\0') {
        return Err(Error::content(&file_name(path), None, "not a text file; save it as CSV"));
    }
    // Old Windows programs end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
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
