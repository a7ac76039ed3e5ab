//! Sets one line of text on trial.

use usvg::{Node, Tree};

use super::{css, letters, source};
use crate::Progress;
use crate::base::message::{Outcome, Warnings};
use crate::import::fonts::Fonts;

#[derive(Default)]
pub(in crate::import) struct Line {
    /// The sum of its advances.
    pub width_px: f64,
    pub has_boxes: bool,
}

/// Measures the one `text` element in `markup`.
pub(in crate::import) fn measure_line(markup: &str, fonts: &Fonts, progress: &Progress) -> Outcome<Line> {
    let markup = css::resolve(source::parse(markup)?, fonts, false, &mut Warnings::default(), progress)?;
    let resolvers = usvg::Resolvers { font: fonts, ..usvg::Resolvers::default() };
    let tree = Tree::from_str(&markup, &usvg::Options::default(), &resolvers).ok();
    let Some([Node::Text(text)]) = tree.as_ref().map(|tree| tree.root().children()) else {
        return Ok(Line::default());
    };
    let mut glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
    Ok(Line { width_px: text.bounding_box().width().into(), has_boxes: glyphs.any(letters::is_box) })
}
