//! Hashes that tell one version of some code or data from another, so that a run never mixes two.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::geometry::PointSet;

static LIBRARY: OnceLock<PathBuf> = OnceLock::new();

/// Names the shared library that holds this crate, as under Python. A run's rows are then kept
/// only while that file is unchanged, as the executable must be.
pub fn set_library(file: PathBuf) {
    LIBRARY.get_or_init(|| file);
}

/// A hash of this build of kshallow: the executable, and any shared library that holds this code. If
/// one cannot be read, the hash matches no other process's.
pub(super) fn of_build() -> String {
    let files = std::env::current_exe().ok().into_iter().chain(LIBRARY.get().cloned());
    let hashes: Option<Vec<String>> = files.map(|file| of_file(&file)).collect();
    match hashes.filter(|hashes| !hashes.is_empty()) {
        Some(hashes) => of_text(&hashes.concat()),
        None => format!("unknown-{}", std::process::id()),
    }
}

/// A hash of points with all their digits.
pub(super) fn of_points(points: &PointSet) -> String {
    let doubles: Vec<u8> = points.iter().flatten().flat_map(|x| x.to_le_bytes()).collect();
    let long: Vec<_> = points.long_coordinates().collect();
    of_text(&format!(
        "{} {} {long:?}",
        points.dimension(),
        crate::support::random::fingerprint(&doubles)
    ))
}

pub(super) fn of_text(text: &str) -> String {
    format!("{:016x}", crate::support::random::fingerprint(text.as_bytes()))
}

/// `None` unless it is an ordinary file that can be read.
pub(super) fn of_file(path: &Path) -> Option<String> {
    of_first_bytes(path, u64::MAX)
}

pub(super) fn of_first_bytes(path: &Path, count: u64) -> Option<String> {
    const CHUNK: usize = 1 << 16;
    let mut file = path.is_file().then(|| File::open(path))?.ok()?.take(count);
    let (mut hash, mut chunk) = (0_u64, Vec::with_capacity(CHUNK));
    while let length @ 1.. = (&mut file).take(CHUNK as u64).read_to_end(&mut chunk).ok()? {
        // By words, since an executable has tens of megabytes.
        chunk.resize(length.next_multiple_of(8), 0);
        chunk.extend((length as u64).to_le_bytes());
        for &word in chunk.as_chunks().0 {
            hash = (hash.rotate_left(23) ^ u64::from_le_bytes(word))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        chunk.clear();
    }
    Some(format!("{hash:016x}"))
}
