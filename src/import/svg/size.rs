//! The size that a drawing declares, and how many of its px make an inch.

use kurbo::Size;
use svgtypes::{Length, LengthUnit, ViewBox};
use usvg::roxmltree::{Document, Node};

use crate::Setting;
use crate::base::message::Warnings;

const CSS_DPI: f64 = 96.0;
const ILLUSTRATOR_DPI: f64 = 72.0;
const MM_PER_INCH: f64 = 25.4;
/// What usvg takes a page without a size to be.
const DEFAULT_SIDE_PX: f64 = 100.0;

fn side(root: Node, name: &str) -> Option<Length> {
    root.attribute(name)?.trim().parse().ok()
}

/// `None` unless `unit` is physical.
fn units_per_inch(unit: LengthUnit) -> Option<f64> {
    match unit {
        LengthUnit::In => Some(1.0),
        LengthUnit::Cm => Some(MM_PER_INCH / 10.0),
        LengthUnit::Mm => Some(MM_PER_INCH),
        LengthUnit::Pt => Some(72.0),
        LengthUnit::Pc => Some(6.0),
        _ => None,
    }
}

/// The page as the root's attributes give it, which styles need before usvg has run.
pub(super) fn declared_px(root: Node) -> Size {
    let view_box = root.attribute("viewBox").and_then(|text| text.parse::<ViewBox>().ok());
    let whole = view_box.map_or(Size::new(DEFAULT_SIDE_PX, DEFAULT_SIDE_PX), |it| Size::new(it.w, it.h));
    let px = |name, whole_px: f64| {
        let Length { number, unit } = side(root, name)?;
        Some(match unit {
            LengthUnit::Percent => number / 100.0 * whole_px,
            LengthUnit::Em => number * 16.0,
            LengthUnit::Ex => number * 8.0,
            _ => number * CSS_DPI / units_per_inch(unit).unwrap_or(CSS_DPI),
        })
    };
    match (px("width", whole.width), px("height", whole.height)) {
        (Some(width), None) if view_box.is_some() => whole * (width / whole.width),
        (None, Some(height)) if view_box.is_some() => whole * (height / whole.height),
        (width, height) => Size::new(width.unwrap_or(whole.width), height.unwrap_or(whole.height)),
    }
}

/// The CSS px in one px of the drawing, when `dpi` of those make an inch.
pub(super) fn scale(document: &Document, dpi: Option<f64>, warnings: &mut Warnings) -> f64 {
    let root = document.root_element();
    let is_physical = |name| side(root, name).and_then(|length| units_per_inch(length.unit)).is_some();
    match (dpi, is_physical("width") || is_physical("height")) {
        (Some(dpi), false) => return CSS_DPI / dpi,
        (Some(_), true) => {
            warnings.add(format!("its size has a physical unit, so {} was ignored", Setting::Dpi))
        }
        (None, false) if is_from_illustrator(document) => {
            let [now_mm, likely_mm] =
                [CSS_DPI, ILLUSTRATOR_DPI].map(|dpi| declared_px(root).width / dpi * MM_PER_INCH);
            warnings.add(format!(
                "Illustrator counts 72 px an inch, so the page is likely {likely_mm:.1} mm wide and not \
                 {now_mm:.1} mm; use {} 72 for that size",
                Setting::Dpi
            ));
        }
        (None, _) => {}
    }
    1.0
}

fn is_from_illustrator(document: &Document) -> bool {
    let root = document.root_element();
    let mut comments = document.root().children().chain(root.children()).filter(Node::is_comment);
    comments.any(|comment| comment.text().is_some_and(|text| text.contains("Adobe Illustrator")))
        || root.namespaces().any(|namespace| namespace.uri().contains("AdobeIllustrator"))
        // "Export As" leaves no comment, but names the root after its layer.
        || (root.has_attribute("data-name") && root.has_attribute("id"))
}
