//! The outline of a plate, as polygons in the page's px.

use glam::{DVec2, IVec2};
use kurbo::{Affine, BezPath, Circle, PathEl, Point, Rect, Shape, Vec2};

use super::options::PlateShape;
use crate::curves::freehand::simplify;
use crate::curves::{Area, FillRule, Frame, Network};
use crate::engraving::Engraving;
use crate::generate::outlines::zero_contours;
use crate::map::stack::Stack;
use crate::{Error, Progress, Result, Setting, Settings, encode_with_progress};

/// Of the grid on which the distance to the drawing is found.
const GRID: u32 = 768;

/// Lengths are in px.
pub(super) struct Outline {
    pub shape: PlateShape,
    pub margin: f64,
    pub corner_radius: f64,
    /// The radii of the hole and of the lug around it.
    pub hole: Option<[f64; 2]>,
    /// How far a polygon may lie from a curve.
    pub tolerance: f64,
}

impl Outline {
    /// Loops that do not cross. One that has a positive area is a piece of the plate, and any other is a hole.
    pub fn polygons(
        &self,
        engraving: &Engraving,
        stack: &Stack,
        progress: &Progress,
    ) -> Result<Vec<Vec<DVec2>>> {
        let (page, &Self { margin, tolerance, .. }) = (engraving.page().to_rect(), self);
        let (bounds, accuracy) = (page.inflate(margin, margin), 0.01 * tolerance);
        let mut path = match self.shape {
            PlateShape::Rectangle if self.corner_radius == 0.0 => bounds.to_path(accuracy),
            PlateShape::Rectangle => bounds.to_rounded_rect(self.corner_radius).to_path(accuracy),
            PlateShape::Disc => Circle::new(page.center(), 0.5 * bounds.size().max_side()).to_path(accuracy),
            PlateShape::Outline => self.around_drawing(engraving, stack, progress)?,
        };
        if let Some([hole, lug]) = self.hole {
            let (polygons, bounds) = (flatten(&path, tolerance), path.bounding_box());
            // The highest point, and of several the nearest to the middle.
            let middle = DVec2::new(bounds.center().x, bounds.y0);
            let sides =
                polygons.iter().flat_map(|polygon| polygon.iter().zip(polygon.iter().cycle().skip(1)));
            let cost = |point: &DVec2| (point.x - middle.x).abs() + 0.5 * (point.y - middle.y);
            let nearest = sides
                .map(|(&from, &to)| from.lerp(to, ((middle.x - from.x) / (to.x - from.x)).clamp(0.0, 1.0)));
            let top = nearest
                .filter(|point| point.is_finite())
                .min_by(|one, other| cost(one).total_cmp(&cost(other)));
            let centre = Point::from(<(f64, f64)>::from(top.unwrap_or(middle) - DVec2::Y * hole));
            let frame = Frame::new(bounds.inflate(3.0 * lug, 3.0 * lug).size(), progress);
            let areas = [path, Circle::new(centre, lug).to_path(accuracy)]
                .map(|path| Area::painted_by(&path, FillRule::NonZero, &frame));
            let united =
                areas.into_iter().collect::<Option<_>>().and_then(|areas| Area::union(areas, &frame));
            progress.check()?;
            let fault =
                || Error::Invalid(format!("the lug does not join the plate; use another {}", Setting::Hole));
            path = outer_loops(
                united.ok_or_else(fault)?.boundary.subpaths().map(|path| BezPath::from_vec(path.into())),
            );
            // A little higher, or it would only just touch the plate's own edge.
            path.extend(
                Circle::new(centre - Vec2::new(0.0, 0.1 * (lug - hole)), hole)
                    .to_path(accuracy)
                    .reverse_subpaths(),
            );
        }
        Ok(flatten(&path, tolerance))
    }

    fn around_drawing(&self, engraving: &Engraving, stack: &Stack, progress: &Progress) -> Result<BezPath> {
        // A bevel lies within its area, and a groove on both sides of its curve.
        let grooved = stack.cuts().filter(|cut| !cut.map.settings.areas || cut.map.slices.len() > 1);
        let reach = self.margin + grooved.map(|cut| cut.section.width_px).fold(0.0, f64::max);
        let page = engraving.page().to_rect();
        let reach = reach.max(page.size().max_side() / f64::from(GRID));
        let bounds: Rect = page.inflate(1.1 * reach, 1.1 * reach);
        let networks = stack.layers.iter().map(|layer| engraving.layers()[layer.index].network());
        let curves = networks.flat_map(|network| network.strokes().iter().chain(network.outlines()));
        let shift = Affine::translate(-bounds.origin().to_vec2());
        let network = Network::from_strokes(bounds.size(), curves.map(|&curve| shift * curve).collect());
        let settings = Settings { grid: GRID, tolerance_degrees: 45.0, ..Settings::new(reach) };
        let map = encode_with_progress(&network, &settings, progress)?;
        let (grid, texel_px) = (map.grid, map.grid.texel_px);
        let distance = |x: usize, y: usize| {
            // Curves that run off the page are not cut there.
            let at = bounds.origin() + texel_px * Vec2::new(x as f64, y as f64);
            let off_page =
                at.distance(Point::new(at.x.clamp(page.x0, page.x1), at.y.clamp(page.y0, page.y1)));
            let to_curve = map.slices[0].corner(IVec2::new(x as i32, y as i32)).distance();
            to_curve.max((off_page / texel_px) as f32) - (reach / texel_px) as f32
        };
        let loops =
            zero_contours((grid.cells + 1).as_usizevec2().into(), distance)?.into_iter().map(|mut points| {
                points.push(points[0]);
                let mut kept = Vec::new();
                simplify(&points, self.tolerance / texel_px, &mut kept);
                let mut path =
                    BezPath::from_iter(kept.iter().enumerate().map(|(index, &at)| {
                        if index == 0 { PathEl::MoveTo(at) } else { PathEl::LineTo(at) }
                    }));
                path.close_path();
                shift.inverse() * Affine::scale(texel_px) * Affine::translate((-0.5, -0.5)) * path
            });
        Some(outer_loops(loops)).filter(|path| !path.is_empty()).ok_or_else(|| {
            Error::Invalid(format!(
                "no curve lies on the page, so it has no outline; use another {}",
                Setting::PlateShape
            ))
        })
    }
}

/// Fills the holes of an area, islands and all.
fn outer_loops(loops: impl Iterator<Item = BezPath>) -> BezPath {
    let mut loops = Vec::from_iter(
        loops.map(|path| (path.area(), path.bounding_box(), path)).filter(|path| path.0 > 0.0),
    );
    loops.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut outer: Vec<(Rect, BezPath)> = Vec::new();
    for (_, bounds, path) in loops {
        let start = path.elements()[0].end_point().unwrap_or_default();
        if !outer.iter().any(|(around, other)| around.contains(start) && other.contains(start)) {
            outer.push((bounds, path));
        }
    }
    outer.into_iter().flat_map(|path| path.1).collect()
}

fn flatten(path: &BezPath, tolerance: f64) -> Vec<Vec<DVec2>> {
    let polygon = |subpath: &[PathEl]| {
        let mut points = Vec::new();
        kurbo::flatten(subpath.iter().copied(), 0.5 * tolerance, |element| {
            points.extend(element.end_point())
        });
        points.push(points[0]);
        let mut kept = Vec::new();
        simplify(&points, 0.1 * tolerance, &mut kept);
        Vec::from_iter(kept.into_iter().map(|point| DVec2::new(point.x, point.y)))
    };
    path.subpaths().map(polygon).filter(|polygon| polygon.len() > 2).collect()
}
