//! SVG and SVGZ. usvg resolves units, `use`, markers and text; the rest is done here.

mod arcs;
mod css;
mod expansion;
mod geometry;
mod ink;
mod layers;
mod letters;
mod line;
mod repeats;
mod shapes;
mod size;
mod source;
mod stroke;

use std::collections::BTreeSet;
use std::sync::Mutex;

use kurbo::{Affine, Rect, Size};
use usvg::roxmltree::Document;

use super::fonts::Fonts;
use super::{Hidden, Interpretation, Request, limits, page_around};
use crate::Progress;
use crate::base::message::{Outcome, Warnings, listed};
use crate::curves::Artwork;
use letters::Letters;
pub(super) use line::measure_line;

pub(super) fn read(bytes: &[u8], request: Request, warnings: &mut Warnings) -> Outcome<Artwork> {
    let Request { options, progress, .. } = request;
    let mut text = source::text(bytes, warnings)?;
    expansion::check_entities(&text)?;
    let mut layer_ids = None;
    if !options.layers.is_empty() {
        let (marked_text, ids) = layers::pick(&source::parse(&text)?, &options.layers)?;
        (text, layer_ids) = (marked_text, Some(ids));
    }
    let (document, fonts) = (source::parse(&text)?, Fonts::default());
    let (layers, width_shares) = (layers::whole_split(&document), stroke::width_shares(&document));
    let scale = size::scale(&document, request.interpretation.dpi, warnings);
    text = css::resolve(document, &fonts, request.interpretation.ink, warnings, progress)?;
    let document = source::parse(&text)?;
    expansion::check_elements(&document)?;
    repeats::check(&document)?;
    warn_of_skipped_elements(&document, warnings);

    let (tree, letters) = convert(&document, &fonts, warnings)?;
    let page = scale * Size::new(tree.size().width().into(), tree.size().height().into());
    limits::check_page(page)?;
    let arcs = arcs::Arcs::of(&document);
    let view = geometry::View {
        page,
        page_from_root: Affine::scale(scale),
        hidden: options.hidden,
        layer_ids,
        colour: request.interpretation.colour,
        width_shares,
        arcs,
        letters,
        has_css_background: has_css_background(&document),
    };
    let mut artwork = match request.interpretation {
        Interpretation { ink: true, threshold, .. } => {
            ink::collect(&tree, &view, *threshold, warnings, progress)
        }
        _ => shapes::collect(&tree, &view, warnings, progress),
    }?;
    layers.iter().for_each(|name| artwork.contents.add_layer(name));
    Ok(artwork)
}

/// Reads `markup` of text alone onto a page that fits it. `None` if the text has no outlines.
pub(super) fn read_lettering(
    markup: &str,
    fonts: &Fonts,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Outcome<Option<Artwork>> {
    let markup = css::resolve(source::parse(markup)?, fonts, false, warnings, progress)?;
    let (tree, letters) = convert(&source::parse(&markup)?, fonts, warnings)?;
    let Some(ink) = tree.root().abs_stroke_bounding_box() else { return Ok(None) };
    let [x0, y0, x1, y1] = [ink.left(), ink.top(), ink.right(), ink.bottom()].map(f64::from);
    let (page, page_from_root) = page_around(Rect::new(x0, y0, x1, y1))?;
    let arcs = arcs::Arcs::default();
    let view = geometry::View {
        page,
        page_from_root,
        hidden: Hidden::Remove,
        layer_ids: None,
        colour: None,
        width_shares: Default::default(),
        arcs,
        letters,
        has_css_background: false,
    };
    shapes::collect(&tree, &view, warnings, progress).map(Some)
}

/// The document as paths and groups. No image is opened.
fn convert(document: &Document, fonts: &Fonts, warnings: &mut Warnings) -> Outcome<(usvg::Tree, Letters)> {
    let images = Mutex::new(BTreeSet::new());
    let skip = |name: String| {
        images.lock().ok()?.insert(name);
        None
    };
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|mime, _, _, _| skip(format!("embedded {mime}"))),
        resolve_string: Box::new(|href, _, _| skip(href.into())),
    };
    // The defaults of a browser.
    let options = usvg::Options {
        font_family: "serif".into(),
        font_size: 16.0,
        style_sheet: Some(layers::STYLE_SHEET.into()),
        ..usvg::Options::default()
    };
    let tree = usvg::Tree::from_xmltree(document, &options, &usvg::Resolvers { image_href, font: fonts });
    let letters = tree.as_ref().map(|tree| Letters::of(tree, fonts)).unwrap_or_default();
    fonts.report(warnings);
    if let Some(images) = images.into_inner().ok().filter(|images| !images.is_empty()) {
        warnings.add(format!("images give no curves and were left out: {}", listed(images)));
    }
    tree.map(|tree| (tree, letters)).map_err(|error| match error {
        usvg::Error::InvalidSize => "its page has no size; give it a width and height above zero".into(),
        usvg::Error::ParsingFailed(usvg::roxmltree::Error::NodesLimitReached) => limits::too_many_elements(),
        usvg::Error::ParsingFailed(usvg::roxmltree::Error::NoRootNode) => source::NOT_SVG.into(),
        other => format!("{other}; save it again as plain SVG"),
    })
}

fn has_css_background(document: &Document) -> bool {
    let colour = source::inline_style(document.root_element(), &["background-color"]);
    colour.and_then(|colour| colour.parse::<svgtypes::Color>().ok()).is_some_and(|colour| colour.alpha > 0)
}

/// Names what a viewer may show but usvg passes over in silence.
fn warn_of_skipped_elements(document: &Document, warnings: &mut Warnings) {
    let mut other_files = BTreeSet::new();
    for node in document.descendants() {
        match node.tag_name().name() {
            // Within a switch, a later child stands in for it.
            "foreignObject" if !node.parent().is_some_and(|parent| parent.has_tag_name("switch")) => {
                warnings.add("foreignObject content gives no curves and was left out");
            }
            "flowRoot" => warnings.add("flowed text (flowRoot) was left out; convert it to paths"),
            "use" => other_files.extend(source::href(node).filter(|href| !href.starts_with('#'))),
            _ => {}
        }
    }
    if !other_files.is_empty() {
        warnings.add(format!("what `use` takes from other files was left out: {}", listed(other_files)));
    }
}
