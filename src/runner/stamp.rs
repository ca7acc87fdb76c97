//! Telling one build of the algorithms from another, so that a resumed run never mixes two.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

/// A hash of the running executable and of these files. One that cannot be read counts as empty.
pub(super) fn of_code(programs: impl IntoIterator<Item = PathBuf>) -> String {
    const CHUNK: usize = 1 << 16;
    let (mut hash, mut chunk) = (0_u64, Vec::with_capacity(CHUNK));
    let paths = std::env::current_exe().into_iter().chain(programs);
    for file in paths.filter_map(|path| File::open(path).ok()) {
        while (&file).take(CHUNK as u64).read_to_end(&mut chunk).is_ok_and(|length| length > 0) {
            // By words, since an executable has tens of megabytes.
            chunk.resize(chunk.len().next_multiple_of(8), 0);
            for &word in chunk.as_chunks().0 {
                hash = (hash.rotate_left(23) ^ u64::from_le_bytes(word))
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
            chunk.clear();
        }
    }
    format!("{hash:016x}")
}
