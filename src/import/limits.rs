//! The limits on input, which keep a small file from taking unbounded time or memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use super::Outcome;
use crate::curves::MAX_SEGMENTS;

/// For a file as stored, unpacked, and with its entities and `use` elements expanded.
pub(super) const MAX_BYTES: usize = 256 << 20;
/// Levels of elements or blocks within each other.
pub(super) const MAX_NESTING: usize = 256;
/// The SVG parser's own limit, which counts each copy that `use` makes.
pub(super) const MAX_ELEMENTS: usize = 1_000_000;
/// The last resort against a parser that stalls.
pub(super) const READING_TIME: Duration = Duration::from_secs(300);

pub(super) fn too_large(what: &str) -> String {
    format!("{what} passes the limit of {} MiB; simplify or split it", MAX_BYTES >> 20)
}

pub(super) fn too_deep(what: &str) -> String {
    format!("its {what} nest past the limit of {MAX_NESTING} levels; ungroup them")
}

/// The page must suit single precision, also when its side is squared.
pub(super) fn check_page(page: kurbo::Size) -> Outcome<()> {
    if page.is_finite() && (1e-9..=1e15).contains(&page.max_side()) {
        return Ok(());
    }
    Err(format!(
        "its page of {:.1e} px is outside the limits of 1e-9 to 1e15 px; rescale it",
        page.max_side()
    ))
}

pub(super) fn read_file(path: &Path) -> Outcome<Vec<u8>> {
    let bytes = File::open(path).and_then(read_bounded).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => "there is no such file; check the path".into(),
        _ => format!("{error}; check the path and its permissions"),
    })?;
    bytes.ok_or_else(|| too_large("the file"))
}

/// All of `source`, or `None` if that is past the limit.
pub(super) fn read_bounded(source: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= MAX_BYTES).then_some(bytes))
}

/// Counts curves before they are made.
#[derive(Default)]
pub(super) struct SegmentBudget {
    spent: f64,
}

impl SegmentBudget {
    /// `source` says what gives the curves, as in "with its dashes".
    pub fn spend(&mut self, segments: f64, source: &str) -> Outcome<()> {
        self.spent += segments;
        if self.spent <= MAX_SEGMENTS as f64 {
            return Ok(());
        }
        Err(format!("with its {source} it passes the limit of {MAX_SEGMENTS} segments; simplify or split it"))
    }
}
