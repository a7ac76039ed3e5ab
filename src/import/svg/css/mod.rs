//! Applies CSS as a browser does, since usvg knows only a small part of it.
//!
//! ```text
//! sheet -> cascade -> computed -> writer
//! rules    winners    values      the same SVG, with plain attributes and no style sheet
//! ```

mod bidi;
mod calc;
mod cascade;
mod colour;
mod computed;
mod conditions;
mod declaration;
mod matching;
mod properties;
mod selector;
mod sheet;
mod syntax;
mod tally;
mod text;
mod transform;
mod values;
mod variables;
mod writer;

use usvg::roxmltree::Document;

use super::size;
use crate::Progress;
use crate::base::message::{Outcome, Warnings};
use crate::import::fonts::Fonts;

/// The text of `document` with its styles resolved, and spelt so that usvg reads them right.
pub(super) fn resolve(
    document: Document,
    fonts: &Fonts,
    is_for_ink: bool,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Outcome<String> {
    let root = document.root_element();
    let page = size::declared_px(root);
    let tally = tally::Tally::default();
    let sheet = sheet::Sheet::of(&document, page, &tally)?;
    let variables =
        variables::Variables::default().with(&sheet.initial_values.iter().cloned().collect(), &tally);
    let cascade = cascade::Cascade::new(&document, &sheet.rules, &tally);
    let inherited = computed::Inherited::at_root(page, variables);
    let text = writer::Writer::write(root, inherited, cascade, fonts, is_for_ink, progress, &tally)?;
    tally.spend(0)?;
    tally.report(warnings);
    Ok(text)
}
