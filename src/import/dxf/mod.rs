//! DXF, text and binary: the curves of model space, seen from above.

mod document;
mod geometry;
mod records;
mod spline;
mod walk;

use kurbo::{Affine, Shape as _};

use super::{Request, no_such_layer, page_around};
use crate::base::message::{Outcome, Warnings};
use crate::curves::{Artwork, Shape};
use document::Document;

pub(super) fn read(bytes: &[u8], request: Request, warnings: &mut Warnings) -> Outcome<Artwork> {
    let options = request.options;
    let records = records::parse(bytes, warnings)?;
    let document = Document::new(&records)?;
    let picked: Vec<_> = options.layers.iter().map(|name| name.to_lowercase()).collect();
    for (name, key) in options.layers.iter().zip(&picked) {
        let known = document.layer_names();
        if !known.iter().any(|layer| layer.to_lowercase() == *key) {
            return Err(no_such_layer(name, &known));
        }
    }
    let mut curves = walk::curves(&document, &picked, warnings)?;
    curves.retain(|curve| curve.control_box().size().max_side() > 0.0);
    let Some(extents) = curves.iter().map(|curve| curve.bounding_box()).reduce(|a, b| a.union(b)) else {
        return Err(warnings.no_curves("draw lines, arcs or splines on a layer that is on"));
    };
    let px_per_unit = document.px_per_unit().unwrap_or_else(|| {
        let (unit, px_per_unit) = document.assumed_unit();
        warnings.add(format!("the drawing names no unit, so it is read in {unit}"));
        px_per_unit
    });
    let px_from_world = Affine::scale_non_uniform(px_per_unit, -px_per_unit);
    let (page, page_from_px) = page_around(px_from_world.transform_rect_bbox(extents))?;
    let shapes =
        curves.into_iter().map(|curve| Shape::stroked(page_from_px * px_from_world * curve)).collect();
    Ok(Artwork { page, shapes, has_background: false })
}
