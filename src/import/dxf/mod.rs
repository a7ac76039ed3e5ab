//! DXF, text and binary: the lines, areas and text of model space, seen from above.

mod colour;
mod document;
mod drafter;
mod escapes;
mod geometry;
mod hatch;
mod line_type;
mod polyline;
mod records;
mod ribbon;
mod spline;
mod text;
mod units;
mod walk;
mod weight;

use kurbo::Affine;

use super::{Interpretation, Options, Request, no_such_layer, page_around};
use crate::base::message::{Outcome, Warnings};
use crate::curves::linework::{self, Linework};
use document::Document;

/// As a share of the drawing's size. A narrower polyline would be lost in the tolerance of areas.
const HAIRLINE: f64 = 2e-5;

pub(super) fn read(bytes: &[u8], request: Request, warnings: &mut Warnings) -> Outcome<Linework> {
    let records = records::parse(bytes, warnings)?;
    let document = Document::new(&records)?;
    for name in &request.options.layers {
        let known = document.layer_names();
        if !known.iter().any(|layer| layer.to_lowercase() == name.to_lowercase()) {
            return Err(no_such_layer(name, &known));
        }
    }
    let walk::Drawn { mut marks, contents, .. } = draw(&document, request, warnings)?;
    let Some(mut extents) = linework::extents(&marks) else {
        return Err(warnings.no_curves("draw lines, arcs or splines on a layer that is on"));
    };
    // The parts of one drawing must share its page to lie rightly on each other.
    let Request { options, interpretation, .. } = request;
    let keeps_page = interpretation.keeps_page && !options.layers.is_empty();
    if keeps_page || interpretation.colour.is_some() {
        let options = &if keeps_page { Options::default() } else { options.clone() };
        let whole = Request {
            options,
            interpretation: &Interpretation { colour: None, ..*interpretation },
            ..request
        };
        extents =
            linework::extents(&draw(&document, whole, &mut Warnings::default())?.marks).unwrap_or(extents);
    }
    let px_per_unit = units::px_per_unit(&document, request.interpretation.unit, extents.size(), warnings);
    let px_from_world = Affine::scale_non_uniform(px_per_unit, -px_per_unit);
    let (page, page_from_px) = page_around(px_from_world.transform_rect_bbox(extents))?;
    marks.iter_mut().for_each(|mark| mark.path.apply_affine(page_from_px * px_from_world));
    Ok(Linework { page, marks, contents })
}

/// Draws twice if some polylines turn out too narrow to be areas.
fn draw(document: &Document, request: Request, warnings: &mut Warnings) -> Outcome<walk::Drawn> {
    let drawn = walk::marks(document, request, 0.0, warnings)?;
    let hairline =
        linework::extents(&drawn.marks).map_or(0.0, |extents| HAIRLINE * extents.size().max_side());
    if drawn.narrowest > hairline {
        return Ok(drawn);
    }
    drop(drawn);
    walk::marks(document, request, hairline, warnings)
}
