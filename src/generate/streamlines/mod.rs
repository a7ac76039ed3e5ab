//! Smooth, evenly spaced curves along a fibre system or a field: Parilov 2009, chapter 4 and section 5.1.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::streamlines::{Recipe, place};
//!
//! let mut rings = Recipe::along("circular".parse()?);
//! rings.waver.degrees = 8.0;
//! let network = place(&rings, 0, &Progress::default())?;
//! assert_eq!(network.page().width, 700.0);
//! # Ok::<(), graver::Error>(())
//! ```
//!
//! ```text
//! field -> placement (distance_field, families, trace) -> join -> ends -> fit -> clip
//! ```

mod curve;
mod distance_field;
mod edge_index;
mod ends;
mod families;
mod fit;
mod generator;
mod join;
mod on_model;
mod placement;
mod recipe;
mod trace;

pub use recipe::{Guide, Recipe};

use kurbo::{Affine, Line, Point};

use super::fibres::{self, Model};
use super::field::{Domain, Field, Symmetry};
use crate::curves::Network;
use crate::{Error, Progress, Result};
use curve::{Curve, Scale};
use placement::Placement;

/// Places the curves of `recipe`, as quadratics with continuous tangents that lie on the page. The same
/// recipe and seed give the same curves.
///
/// # Errors
/// If a setting is out of range, the field cannot be made or has room for no curve, or the work is cancelled.
pub fn place(recipe: &Recipe, seed: u64, progress: &Progress) -> Result<Network> {
    place_watched(recipe, seed, progress, &mut |_| ())
}

/// As [`place`], and shows `watch` all that there is so far, as polylines in page px: first the fibres as
/// they are sampled, if there are any, and then the curves after each new one.
pub(crate) fn place_watched(
    recipe: &Recipe,
    seed: u64,
    progress: &Progress,
    watch: &mut dyn FnMut(&[Vec<Point>]),
) -> Result<Network> {
    let mut random = fastrand::Rng::with_seed(seed);
    let field = &guiding_field(recipe, seed, progress, watch)?.wavering(recipe.waver, &mut random)?;
    let domain = field.domain();
    let scale = Scale::new(recipe.separation * domain.page.max_side(), domain);
    let mut previews = Vec::new();
    let mut curves = Placement { recipe, field, scale, random, progress }.run(&mut |curve| {
        preview(curve, domain, &mut previews);
        watch(&previews);
    })?;
    if field.symmetry() == Symmetry::Cross {
        if recipe.clean_up {
            curves = join::join(&curves, scale, progress)?;
            ends::extend(&mut curves, field, scale, progress)?;
        }
        ends::trim(&mut curves, recipe.clean_up, scale, progress)?;
    }
    let fitted = fit::fit(&curves, scale, progress)?;
    let segments: Vec<_> = fitted.iter().flat_map(|curve| domain.clip(curve)).collect();
    if segments.is_empty() {
        let cause =
            "no curve fits: the field is zero or turns too sharply; smooth it or lower the separation";
        return Err(Error::Invalid(cause.into()));
    }
    Ok(Network::from_strokes(domain.page, segments))
}

/// Appends `curve` as polylines, for a preview during placement.
fn preview(curve: &Curve, domain: Domain, polylines: &mut Vec<Vec<Point>>) {
    let points: Vec<Point> = curve.nodes.iter().map(|node| domain.wrap(node.point)).collect();
    let runs = points.chunk_by(|one, next| one.distance(*next) < 0.5 * domain.page.min_side());
    polylines.extend(runs.filter(|run| run.len() > 1).map(<[Point]>::to_vec));
}

/// The field of the recipe's guide, before it wavers.
pub(crate) fn guiding_field(
    recipe: &Recipe,
    seed: u64,
    progress: &Progress,
    watch: &mut dyn FnMut(&[Vec<Point>]),
) -> Result<Field> {
    let domain = Domain::new(recipe.page_size()?, recipe.tile)?;
    recipe.check(domain)?;
    match &recipe.guide {
        Guide::Field(field) => Field::new(field, domain.page, domain.tile),
        Guide::Fibres { model, smoothing_px } => {
            Field::of_fibres(&sample_fibres(model, domain, seed, progress, watch)?, domain, *smoothing_px)
        }
    }
}

/// A system of the page's shape, with the model's own area, scaled onto the page.
fn sample_fibres(
    model: &Model,
    domain: Domain,
    seed: u64,
    progress: &Progress,
    watch: &mut dyn FnMut(&[Vec<Point>]),
) -> Result<Vec<Line>> {
    let mut model = model.clone();
    model.tile |= domain.tile;
    // A model with no area is left for its own check to refuse.
    if model.page() != domain.page && model.page().min_side() > 0.0 {
        let units_per_px = (model.domain[0] * model.domain[1] / domain.page.area()).sqrt();
        model.resize([domain.page.width * units_per_px, domain.page.height * units_per_px]);
    }
    let onto_page = Affine::scale(domain.page.max_side() / model.page().max_side());
    let fibres = fibres::sample_watched(&model, seed, progress, &mut |lines| {
        let scaled = lines.iter().map(|line| line.iter().map(|&point| onto_page * point).collect());
        watch(&scaled.collect::<Vec<_>>());
    })?;
    Ok(fibres.lines().iter().map(|&line| onto_page * line).collect())
}
