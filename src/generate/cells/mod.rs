//! Cracks and scales: the borders of Voronoi cells, on a page or by distance along a model.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::cells::{Recipe, grow};
//!
//! let mut glaze = Recipe::default();
//! (glaze.count, glaze.finer, glaze.tile) = (Some(20), 4, true);
//! assert_eq!(grow(&glaze, 0, &Progress::default())?.page().width, 700.0);
//! # Ok::<(), graver::Error>(())
//! ```
//!
//! ```text
//! region -> sites -> distance -> voronoi -+-> chains -> wavered
//!    ^------- each cell, for finer cracks -'
//! ```

mod distance;
mod generator;
mod recipe;
mod region;
mod sites;
mod voronoi;

pub use recipe::Recipe;

use glam::DVec3;
use kurbo::Point;
use rayon::prelude::*;

use super::chains::{self, Chain, Crack};
use super::field::{Domain, Warp};
use super::surface::{Mask, SolidWarp, model_side};
use crate::curves::{Network, spline};
use crate::mesh::{MAX_SPAN, MODEL_SIDE_PX, Surface, SurfaceCurve, SurfacePoint};
use crate::{Progress, Result};
use region::{Face, Region};
use voronoi::Diagram;

/// Spans of a curve across one cell. The shortest wave of a wavering edge gets about two.
const SPANS_PER_CELL: f64 = 9.0;

/// The cracks of `recipe` on its page, as curves from junction to junction. The same recipe and seed give the
/// same curves.
///
/// # Errors
/// If a setting is out of range, or the work is cancelled.
pub fn grow(recipe: &Recipe, seed: u64, progress: &Progress) -> Result<Network> {
    let (domain, mut random) =
        (Domain::new((recipe.page[0], recipe.page[1]).into(), recipe.tile)?, fastrand::Rng::with_seed(seed));
    let (corner, side) = (DVec3::new(recipe.page[0], recipe.page[1], 0.0), domain.page.max_side());
    let (count, size) = recipe.count_and_size(domain.page.area(), side)?;
    let halves = [DVec3::X, DVec3::Y].map(|axis| (0, [DVec3::ZERO, corner * axis, corner]));
    let max_edge = size.min(0.25 * domain.page.min_side()).max(side / 1024.0);
    let region =
        Region::of_triangles(halves.into_iter(), max_edge, recipe.tile.then_some(corner.with_z(1.0)));
    let chains =
        chains::join(divide(&region, recipe, count, 0, seed, progress)?, size, size / SPANS_PER_CELL);

    let warp = Warp::new(recipe.waver(size / side), domain, &mut random)?;
    let mut strokes = Vec::new();
    for chain in &chains {
        let moved = |(at, freedom): (SurfacePoint, f64)| {
            let point = Point::new(at.position.x, at.position.y);
            warp.as_ref().map_or(point, |warp| {
                point.lerp(warp.apply(point).0, if recipe.tile { 1.0 } else { freedom })
            })
        };
        let segments = domain.clip(&spline(&Vec::from_iter(freedoms(chain).map(moved))));
        let radius_px = recipe.width_px(chain.rank, side).map_or(f32::NAN, |width| 0.5 * width);
        strokes.extend(segments.into_iter().map(|segment| (segment, [radius_px; 2])));
    }
    let (strokes, radii) = strokes.into_iter().unzip();
    Ok(Network::from_strokes(domain.page, strokes).with_radii(radii))
}

fn grow_on_model(
    recipe: &Recipe,
    surface: &Surface,
    mask: &Mask,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<SurfaceCurve>> {
    let (mesh, side) = (&surface.mesh, model_side(&surface.mesh));
    let (count, size) = recipe.count_and_size(mesh.area(), side)?;
    let triangles = (0..mesh.triangle_count()).map(|triangle| (triangle, surface.welded_positions(triangle)));
    let region = Region::of_triangles(triangles, size.max(side / 1024.0), None);
    // Wavering stretches the spans.
    let span = (size / SPANS_PER_CELL).min(0.75 * MAX_SPAN);
    let chains = chains::join(divide(&region, recipe, count, 0, seed, progress)?, size, span);

    let warp = SolidWarp::new(recipe.waver(size / side), mesh, &mut fastrand::Rng::with_seed(seed))?;
    let curves = |chain: &Chain| {
        let moved = |(at, freedom): (SurfacePoint, f64)| {
            // Along the smooth surface, so that neighbours on two sides of an edge move alike.
            let normal = surface.mean_normal(at.triangle, at.position);
            let step = (warp.apply(at.position) - at.position).reject_from_normalized(normal);
            let turn = glam::DQuat::from_rotation_arc(normal, mesh.facing(at.triangle));
            surface.walk(at, freedom * (turn * step))
        };
        let widths_px = Vec::from_iter(recipe.width_px(chain.rank, MODEL_SIDE_PX));
        let parts = mask.cut(&Vec::from_iter(freedoms(chain).map(moved)));
        parts.into_iter().map(move |curve| SurfaceCurve { widths_px: widths_px.clone(), ..curve })
    };
    Ok(chains.par_iter().flat_map_iter(curves).collect())
}

/// The cracks between `count` cells of a region, and those of finer ranks within them.
fn divide(
    region: &Region,
    recipe: &Recipe,
    count: usize,
    rank: u32,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<Crack>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sites = sites::throw(region, count, recipe.evenness(), &mut random);
    // Centred cells meet their parent's border at about right angles, as later cracks do.
    let rounds = recipe.centring_rounds().max(rank.min(1));
    let steps = if rank == 0 { progress } else { &Progress::default() };
    steps.expect(rounds as usize + 1);
    for _ in 0..rounds {
        sites::centre(region, &Diagram::new(region, &sites, rank, progress)?, &mut sites);
        steps.advance();
    }
    let Diagram { pieces, mut cracks } = Diagram::new(region, &sites, rank, progress)?;
    if recipe.finer < 2 || rank + 1 >= recipe.ranks {
        return Ok(cracks);
    }
    let mut cells = Vec::from_iter(sites.iter().map(|_| (Vec::new(), random.u64(..))));
    for piece in pieces {
        cells[piece.site as usize]
            .0
            .push(Face { outline: piece.outline, ..region.faces[piece.face as usize].clone() });
    }
    let finer_area = sites::area(region) / (count as f64 * f64::from(recipe.finer));
    steps.expect(cells.len());
    let within = |(faces, seed): (Vec<Face>, u64)| {
        let cell = Region::new(faces, region.period);
        let count = (sites::area(&cell) / finer_area).round() as usize;
        steps.advance();
        if count < 2 { Ok(Vec::new()) } else { divide(&cell, recipe, count, rank + 1, seed, progress) }
    };
    cracks.extend(cells.into_par_iter().map(within).collect::<Result<Vec<_>>>()?.into_iter().flatten());
    Ok(cracks)
}

/// A chain's points, each with how far it may waver: not at all where it ends on a border.
fn freedoms(chain: &Chain) -> impl Iterator<Item = (SurfacePoint, f64)> {
    let last = chain.points.len() - 1;
    chain.points.iter().enumerate().map(move |(index, &point)| {
        let to_borders = [index, last - index].into_iter().zip(chain.on_border).filter(|end| end.1);
        (
            point,
            to_borders
                .map(|(steps, _)| steps as f64 / (last as f64).min(0.5 * SPANS_PER_CELL))
                .fold(1.0, f64::min),
        )
    })
}
