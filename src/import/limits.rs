//! The limits on input, which keep a small file from taking unbounded time or memory.

use crate::base::message::Outcome;
use crate::curves::MAX_SEGMENTS;

/// Levels of elements or blocks within each other.
pub(super) const MAX_NESTING: usize = 256;
/// The SVG parser's own limit, which counts each copy that `use` makes.
pub(super) const MAX_ELEMENTS: usize = 1_000_000;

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

pub(super) fn too_many_elements() -> String {
    format!(
        "with the copies that `use` makes it passes the limit of {MAX_ELEMENTS} elements; simplify or split it"
    )
}
