//! The curve network: lines and quadratics on a page, in f64.

mod segment;

pub use segment::Segment;

use kurbo::Size;

/// The curves of a drawing, in page px with the origin top left and y down.
#[derive(Clone, Debug)]
pub struct Network {
    page: Size,
    strokes: Vec<Segment>,
    outlines: Vec<Segment>,
}

impl Network {
    /// A network of stroke centrelines alone.
    pub fn from_strokes(page: Size, strokes: Vec<Segment>) -> Self {
        Self { page, strokes, outlines: Vec::new() }
    }

    /// The page's size in px.
    pub fn page(&self) -> Size {
        self.page
    }

    /// The centrelines of what is stroked.
    pub fn strokes(&self) -> &[Segment] {
        &self.strokes
    }

    /// The visible boundaries of what is filled.
    pub fn outlines(&self) -> &[Segment] {
        &self.outlines
    }
}
