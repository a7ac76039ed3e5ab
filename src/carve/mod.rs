//! The relief as real geometry, with the triangles' edges on its creases.
//!
//! ```text
//! model or plate -> base mesh -> for each cell: refine -> simplify -+-> stitch -> simplify -> untangle -> solid
//!                                    ^                              '-- in parallel
//!                   fields -> relief, with seams
//! ```

mod base;
mod contours;
mod estimate;
mod field;
mod inlays;
mod intersections;
mod model;
mod options;
mod outline;
mod parts;
mod plate;
mod refine;
mod relief;
mod seams;
mod search;
mod shading;
mod simplify;
mod solid;
mod stitch;
mod subdivision;
mod surface;
mod tolerances;
mod triangulation;
mod warnings;

use glam::{DAffine3, DVec3};

use crate::engraving::Engraving;
use crate::map::stack::Stack;
use crate::scene::{Model, Scene};
use crate::{Error, Method, Progress, Result, Setting};
pub(crate) use inlays::InlaidLayer;
pub use options::{Plate, PlateShape};
pub(crate) use options::{PlateRequest, Request};
use plate::{PlateScale, positive_mm};
use relief::Relief;
use seams::Seams;
use shading::Probe;
pub(crate) use shading::Shading;
pub use solid::Solid;
pub(crate) use solid::{Level, Triangles, Z_UP_FROM_Y_UP};
use tolerances::MAX_TRIANGLES;

/// Each level of detail strays this many times as far as the one before.
const LOD_RATIO: f64 = 4.0;
const MAX_LODS: u32 = 6;

pub(crate) fn carve(engraving: &Engraving, request: &Request, progress: &Progress) -> Result<Solid> {
    if request.lods > MAX_LODS {
        return Err(Error::Invalid(format!(
            "{} levels of detail are too many; use {} up to {MAX_LODS}",
            request.lods,
            Setting::Lods
        )));
    }
    // Interpolated cells are off by little, but that little would be carved too.
    let mut engraving = engraving.clone();
    engraving.update_with_progress(
        Scene { method: Method::Exact, reach: None, ..engraving.scene().clone() },
        progress,
    )?;
    let (engraving, plate) = (&engraving, request.plate.as_ref());
    let stack = plate.map_or_else(|| engraving.model_stack(), |_| engraving.flat_stack(0));
    let scale = plate.map(|plate| PlateScale::new(plate, engraving.page())).transpose()?;
    let mm = |length, setting| match scale {
        Some(scale) => scale.positive_mm(length, setting),
        None => positive_mm(length, engraving.mm_on_model(length), setting),
    };
    let thickness_mm = plate.map(|plate| mm(plate.thickness, Setting::Thickness)).transpose()?;
    let mm_per_unit = scale.map_or(engraving.mm_per_file_unit(), |_| 1.0);
    let usual = usual_deviation_px(&stack)
        * scale.map_or_else(|| engraving.file_units_per_px(), |scale| scale.mm_per_px);
    let asked = request
        .deviation
        .map_or(Ok(usual), |length| mm(length, Setting::Deviation).map(|mm| mm / mm_per_unit))?;
    let base = match plate {
        Some(plate) => plate::base_mesh(engraving, &stack, plate, asked, progress)?,
        None => model::base_mesh(engraving),
    };
    let deviation = asked.max(base.finest_deviation());
    if let Some((count, enough)) = estimate::excess(engraving, &stack, &base, [deviation, usual], progress)? {
        return Err(Error::Invalid(format!(
            "that would take about {:.0} million triangles, and the limit is {}; use a {} of {}mm or more",
            (count / 1e6).ceil(),
            MAX_TRIANGLES / 1_000_000,
            Setting::Deviation,
            warnings::rounded_up(enough * mm_per_unit)
        )));
    }

    let relief = Relief::new(engraving, &stack, &base, deviation);
    let seams = Seams::new(&relief);
    let probe = Probe { relief: &relief, seams: &seams, model: plate.is_none().then(|| &**engraving.mesh()) };
    let mut surface = surface::carve(&relief, &seams, progress)?;
    let floor =
        thickness_mm.map(|mm| surface.nodes.iter().map(|node| node.height).fold(f64::MAX, f64::min) - mm);
    let is_file = matches!(engraving.scene().model, Model::File(_));
    let mut solid = Solid {
        levels: Vec::new(),
        inlays: InlaidLayer::all(engraving, &stack),
        parts: None,
        is_plate: plate.is_some(),
        is_z_up: plate.is_some() || !is_file || engraving.mesh().file.is_z_up,
        mm_per_unit,
        warnings: warnings::of_surface(
            engraving,
            &base,
            &surface,
            plate.is_some(),
            [asked, deviation].map(|it| it * mm_per_unit),
        ),
    };
    for level in 0..=request.lods {
        let deviation = deviation * LOD_RATIO.powi(level as i32);
        if level > 0 {
            let (tolerances, limit) = (&relief.tolerances, surface::limit(&relief, deviation));
            simplify::simplify(&mut surface, &base.facets, tolerances, limit, &simplify::ROUNDS, progress)?;
        }
        let mut mesh = if level < request.lods { surface.clone() } else { std::mem::take(&mut surface) };
        if let Some(floor) = floor {
            plate::close(&mut mesh, floor)?;
        } else {
            let moved = intersections::untangle(&mut mesh, &base, progress)?;
            solid.warnings.extend(warnings::of_thin_walls(moved, &relief).filter(|_| level == 0));
        }
        let shadings = if request.shades { probe.shade(&mesh, &solid.inlays) } else { Vec::new() };
        if request.parts_inlays && level == 0 {
            solid.parts = Some(parts::part(&probe, &mesh, &shadings, &solid.inlays));
        }
        solid.levels.push(Level {
            deviation_mm: deviation * mm_per_unit,
            triangles: Triangles::of(&mesh),
            shadings,
        });
    }
    match (floor, &engraving.scene().model) {
        (Some(floor), _) => solid.transform(DAffine3::from_translation(-floor * DVec3::Z)),
        (None, Model::Sphere | Model::Cylinder) => solid.transform(Z_UP_FROM_Y_UP),
        _ => {}
    }
    progress.check().map(|()| solid)
}

/// A fiftieth of the shallowest layer's depth, or of half the deepest's if that is more.
fn usual_deviation_px(stack: &Stack) -> f64 {
    let depths = stack.cuts().map(|cut| (cut.section.depth_px * cut.scale).abs());
    let shallowest = depths.fold(f64::MAX, f64::min).max(0.5 * stack.depth_px());
    if shallowest > 0.0 { shallowest / 50.0 } else { 1e-4 * stack.grid().page.max_side() }
}
