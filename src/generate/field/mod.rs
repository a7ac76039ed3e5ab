//! Direction fields over a page, which steer fibres, streamlines and grain.
//!
//! ```
//! use graver::generate::field::Field;
//! use graver::kurbo::{Point, Size, Vec2};
//!
//! let field = Field::new(&"radial".parse()?, Size::new(200.0, 100.0), false)?;
//! assert_eq!(field.direction(Point::new(100.0, 80.0)), Some(Vec2::new(0.0, 1.0)));
//! assert_eq!(field.direction(Point::new(100.0, 50.0)), None);
//! # Ok::<(), graver::Error>(())
//! ```

mod clip;
mod domain;
mod flow_map;
mod formula;
mod guides;
mod obstacles;
mod recipe;
mod smooth;
mod symmetry;
#[cfg(test)]
mod tests;
mod text;
mod waver;

pub(crate) use domain::Domain;
pub use recipe::{FieldKind, FieldRecipe, Pole, PoleKind};
pub use symmetry::Symmetry;
pub use waver::Waver;

use std::path::Path;

use kurbo::{Affine, Line, Point, Size, Vec2};

use crate::curves::grid::Grid;
use crate::curves::{Network, Segment};
use crate::{Error, Result, import};
use formula::Formula;
use guides::Guides;
use symmetry::turned;
pub(crate) use waver::Warp;

/// The default smoothing, as a share of the page's longer side. A drawing is to be followed
/// closely, while single fibres are noise around the direction of their neighbourhood.
const DRAWING_SMOOTHING: f64 = 0.004;
const FIBRE_SMOOTHING: f64 = 0.012;

/// A direction at each point of a page, in page px with y down. It goes on beyond the page's edge,
/// and repeats there if it tiles.
#[derive(Clone, Debug)]
pub struct Field {
    domain: Domain,
    values: Values,
    /// The symmetry in which `values` are stored, which may be lower than the field's.
    stored_as: Symmetry,
    symmetry: Symmetry,
    /// The unit vector by whose angle every direction is turned.
    rotation: Vec2,
    guides: Option<Guides>,
    warp: Option<Warp>,
}

/// Directions as powers: see [`Symmetry::raise`].
#[derive(Clone, Debug)]
enum Values {
    Formula(Formula),
    Grid(Grid<glam::Vec2>),
}

impl Field {
    /// The field of `recipe` on `page`. A file that the recipe names is stretched to cover the page.
    /// With `tile` the field wraps around.
    ///
    /// # Errors
    /// [`Error::Read`] if the file cannot be read or holds no direction, and [`Error::Invalid`] if a
    /// number is not finite, the field is zero everywhere or it cannot have the symmetry asked for.
    pub fn new(recipe: &FieldRecipe, page: Size, tile: bool) -> Result<Self> {
        let domain = Domain::new(page, tile)?;
        recipe.check()?;
        let own_symmetry = recipe.kind.symmetry();
        let symmetry = recipe.symmetry.unwrap_or(own_symmetry);
        let along = |segments: Vec<Segment>, share: f64| {
            let smoothing_px = recipe.smoothing_px.unwrap_or(share * page.max_side());
            Self::along_curves(segments, domain, symmetry, smoothing_px)
        };
        let mut field = match &recipe.kind {
            FieldKind::Drawing(path) => along(stretched_curves(path, page)?, DRAWING_SMOOTHING)?,
            FieldKind::Fibres(path) => along(stretched_curves(path, page)?, FIBRE_SMOOTHING)?,
            FieldKind::Combed(strokes) => {
                let edges = strokes.iter().flat_map(|stroke| stroke.array_windows());
                along(edges.map(|&[from, to]| Segment::Line(Line::new(from, to))).collect(), FIBRE_SMOOTHING)?
            }
            FieldKind::FlowMap(path) => {
                let grid = flow_map::open(path, domain, symmetry)?;
                Self::of(Values::Grid(grid), domain, symmetry)
            }
            FieldKind::Flow(path, degrees) => Self::of(
                Values::Grid(obstacles::flow_around(path, *degrees, domain, symmetry)?),
                domain,
                symmetry,
            ),
            FieldKind::Contours(path) => {
                let smoothing_px = recipe.smoothing_px.unwrap_or(FIBRE_SMOOTHING * page.max_side());
                Self::of(
                    Values::Grid(flow_map::contours(path, domain, symmetry, smoothing_px)?),
                    domain,
                    symmetry,
                )
            }
            kind if !kind.can_lie_on(false) => {
                return Err(Error::Invalid(format!(
                    "that field lies on a model; give a {} too",
                    crate::Setting::Mesh
                )));
            }
            kind => Self::of(Values::Formula(Formula::new(kind, domain)?), domain, own_symmetry),
        };
        field.symmetry = symmetry;
        field.rotation = Vec2::from_angle(recipe.rotate_degrees.to_radians());
        Ok(field)
    }

    /// The cross field of a fibre system (Parilov 2009, 4.1).
    pub(crate) fn of_fibres(fibres: &[Line], domain: Domain, smoothing_px: Option<f64>) -> Result<Self> {
        recipe::check_smoothing(smoothing_px)?;
        let smoothing_px = smoothing_px.unwrap_or(FIBRE_SMOOTHING * domain.page.max_side());
        let segments = fibres.iter().copied().map(Segment::Line).collect();
        Self::along_curves(segments, domain, Symmetry::Cross, smoothing_px)
    }

    fn along_curves(
        curves: Vec<Segment>,
        domain: Domain,
        symmetry: Symmetry,
        smoothing_px: f64,
    ) -> Result<Self> {
        let guides = Guides::new(curves, domain)?;
        let grid = smooth::optimise(&guides, domain, symmetry, smoothing_px);
        Ok(Self { guides: Some(guides), ..Self::of(Values::Grid(grid), domain, symmetry) })
    }

    fn of(values: Values, domain: Domain, symmetry: Symmetry) -> Self {
        let rotation = Vec2::new(1.0, 0.0);
        Self { domain, values, stored_as: symmetry, symmetry, rotation, guides: None, warp: None }
    }

    /// The same field with its lines bent at random.
    pub(crate) fn wavering(self, waver: Waver, random: &mut fastrand::Rng) -> Result<Self> {
        Ok(Self { warp: Warp::new(waver, self.domain, random)?, ..self })
    }

    /// A unit vector, or `None` where the field vanishes, as at a pole. Unless the field is directed
    /// this is any one of the two or four directions that [`Self::symmetry`] makes equal.
    pub fn direction(&self, point: Point) -> Option<Vec2> {
        self.following(point, None)
    }

    /// The distance in px to the nearest curve, for a field made from curves, and otherwise 0.
    pub fn distance(&self, point: Point) -> f64 {
        let nearest = self.guides.as_ref().and_then(|guides| guides.nearest(point));
        nearest.map_or(0.0, |nearest| nearest.distance_px)
    }

    /// Which directions count as the same.
    pub fn symmetry(&self) -> Symmetry {
        self.symmetry
    }

    pub(crate) fn domain(&self) -> Domain {
        self.domain
    }

    /// Parilov 2009, 4.3, context-dependent sampling: of the equal directions at `point`, the one nearest to
    /// `heading`. The thesis picks one at each corner of a texel and then interpolates. Interpolating
    /// powers and then picking gives one field for every heading, so that parallel curves cannot merge.
    pub(crate) fn along(&self, point: Point, heading: Vec2) -> Option<Vec2> {
        self.following(point, Some(heading))
    }

    /// A step of the classical fourth-order Runge-Kutta method from `point`, where the field runs along
    /// `tangent`. Gives the new point and tangent, or `None` if on the way the field vanishes or strays so
    /// far from `tangent` that the cosine falls below `min_cosine`. A negative step goes upstream.
    pub(crate) fn step(
        &self,
        point: Point,
        tangent: Vec2,
        step_px: f64,
        min_cosine: f64,
    ) -> Option<(Point, Vec2)> {
        let at = |point: Point| self.along(point, tangent).filter(|next| next.dot(tangent) >= min_cosine);
        let second = at(point + 0.5 * step_px * tangent)?;
        let third = at(point + 0.5 * step_px * second)?;
        let fourth = at(point + step_px * third)?;
        let end = point + step_px / 6.0 * (tangent + 2.0 * (second + third) + fourth);
        Some((end, at(end)?))
    }

    #[inline]
    fn following(&self, point: Point, heading: Option<Vec2>) -> Option<Vec2> {
        let Some(warp) = &self.warp else { return self.unwarped(point, heading) };
        let (point, jacobian) = warp.apply(point);
        let direction = self.unwarped(point, heading.map(|heading| jacobian.forward(heading)))?;
        symmetry::unit(jacobian.backward(direction))
    }

    #[inline]
    fn unwarped(&self, point: Point, heading: Option<Vec2>) -> Option<Vec2> {
        let power = match &self.values {
            Values::Formula(formula) => formula.at(point),
            Values::Grid(grid) => grid.vector_at(point),
        };
        let direction = turned(self.stored_as.root(power)?, self.rotation);
        Some(heading.map_or(direction, |heading| self.symmetry.nearest(direction, heading)))
    }
}

pub(crate) fn open_curves(path: &Path) -> Result<Network> {
    Ok(import::open_drawing(path, &import::Options::default())?.network)
}

pub(crate) fn stretched_curves(path: &Path, page: Size) -> Result<Vec<Segment>> {
    let network = open_curves(path)?;
    let own = network.page();
    let onto_page = Affine::scale_non_uniform(page.width / own.width, page.height / own.height);
    if !onto_page.is_finite() {
        return Err(Error::read(path.display(), "its page has no area; give it a width and a height"));
    }
    Ok(network.strokes().iter().chain(network.outlines()).map(|&segment| onto_page * segment).collect())
}
