//! What is drawn onto a drawing and erased from it, and how much of the result has grown.

use std::sync::Arc;

use kurbo::Point;

use super::Stroke;
use crate::curves::{NO_RADII, Network, Radii, Segment, paths};
use crate::mesh::SurfaceCurve;
use crate::{Error, Result, Setting};

/// An erased path passes within this share of the page's longer side of its mark. That is loose
/// enough to survive the drawing being saved again with fewer digits.
const MARK_SHARE: f64 = 1e-4;

/// Changes to a drawing's curves. The drawing's file is never touched.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edits {
    /// Curves added to the drawing's strokes.
    pub drawn: Vec<Stroke>,
    /// Closed curves added as filled areas. One within another is a hole.
    pub shapes: Vec<Stroke>,
    /// Points of the page, in px. Each removes the drawing's path that passes through it.
    pub erased: Vec<[f64; 2]>,
    /// The share of all the curves' length that is shown, from 0 to 1, in their order.
    pub growth: f64,
    /// For a layer that covers the model.
    pub(crate) on_model: ModelEdits,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ModelEdits {
    pub drawn: Vec<SurfaceCurve>,
    /// Points of the mesh. Each removes the grown curve that has it.
    pub erased: Vec<[f64; 3]>,
}

impl ModelEdits {
    /// The curves that are engraved.
    pub fn apply<'a>(&'a self, grown: &'a [SurfaceCurve]) -> Vec<&'a SurfaceCurve> {
        grown.iter().filter(|curve| !self.erased.contains(&mark(curve))).chain(&self.drawn).collect()
    }

    /// As [`Edits::erase`], in the mesh's space.
    #[cfg(feature = "viewer")]
    pub fn erase(&mut self, grown: &[SurfaceCurve], point: glam::DVec3, radius: f64) {
        self.drawn.retain(|curve| !curve.passes_within(radius, point));
        for mark in grown.iter().filter(|curve| curve.passes_within(radius, point)).map(mark) {
            self.erased.extend((!self.erased.contains(&mark)).then_some(mark));
        }
    }
}

/// A point of a curve that no other is likely to have.
fn mark(curve: &SurfaceCurve) -> [f64; 3] {
    let last = curve.points.len() - 1;
    curve.points[last / 2].midpoint(curve.points[last.div_ceil(2)]).into()
}

impl Default for Edits {
    fn default() -> Self {
        Self {
            drawn: Vec::new(),
            shapes: Vec::new(),
            erased: Vec::new(),
            growth: 1.0,
            on_model: ModelEdits::default(),
        }
    }
}

impl Edits {
    pub(super) fn check(&self) -> Result<()> {
        if !(0.0..=1.0).contains(&self.growth) {
            return Err(Error::Invalid(format!(
                "the growth is {}; use a {} from 0 to 1",
                self.growth,
                Setting::Growth
            )));
        }
        Ok(())
    }

    /// The curves that are engraved.
    pub(crate) fn apply(&self, source: &Arc<Network>) -> Result<Arc<Network>> {
        if self.drawn.is_empty() && self.shapes.is_empty() && self.erased.is_empty() && self.growth == 1.0 {
            return Ok(source.clone());
        }
        let contours: Vec<Segment> = self.shapes.iter().flat_map(Stroke::segments).copied().collect();
        let with_shapes =
            (!contours.is_empty()).then(|| (**source).clone().with_contours(&contours)).transpose()?;
        let source = with_shapes.as_ref().unwrap_or(source);
        let tolerance = MARK_SHARE * source.page().max_side();
        let is_marked = |path: &[Segment]| {
            self.erased.iter().any(|&[x, y]| nearest_within(path, Point::new(x, y), tolerance).is_some())
        };
        let mut grooves = source.grooves_with_radii();
        let mut strokes: Vec<(Segment, Radii)> = Vec::new();
        for path in paths(source.grooves()) {
            let is_kept = !is_marked(path);
            strokes.extend(grooves.by_ref().take(path.len()).filter(|_| is_kept));
        }
        strokes.extend(self.drawn.iter().flat_map(Stroke::with_radii));
        let edges = source.area_edges();
        let mut outlines = Vec::from_iter(
            paths(&edges).filter(|path| !is_marked(path)).flatten().map(|&edge| (edge, NO_RADII)),
        );
        if self.growth < 1.0 {
            let mut length = self.growth
                * strokes.iter().chain(&outlines).map(|(segment, _)| segment.rough_length()).sum::<f64>();
            for segments in [&mut strokes, &mut outlines] {
                let grown = |&(segment, radii): &(Segment, Radii)| {
                    let left = length;
                    length -= segment.rough_length();
                    (left > 0.0).then(|| {
                        (
                            if length >= 0.0 {
                                segment
                            } else {
                                segment.up_to(left / segment.rough_length())
                            },
                            radii,
                        )
                    })
                };
                *segments = segments.iter().map_while(grown).collect();
            }
        }
        let (strokes, radii) = strokes.into_iter().unzip();
        Ok(source
            .with_curves(strokes, outlines.into_iter().map(|edge| edge.0).collect())
            .with_radii(radii)
            .into())
    }

    /// Removes the drawn curves that pass within `radius` px of `point`, and marks the paths of `source` that do.
    pub fn erase(&mut self, source: &Network, point: Point, radius: f64) {
        for strokes in [&mut self.drawn, &mut self.shapes] {
            strokes.retain(|stroke| nearest_within(stroke.segments(), point, radius).is_none());
        }
        for path in paths(source.strokes()).chain(paths(source.outlines())) {
            // Off the segment's ends and centre, where other paths are likely to meet it.
            let mark = kurbo::ParamCurve::eval(&path[path.len() / 2].to_quad(), 0.4375);
            if nearest_within(path, point, radius).is_some() && !self.erased.contains(&[mark.x, mark.y]) {
                self.erased.push([mark.x, mark.y]);
            }
        }
    }
}

fn nearest_within(path: &[Segment], point: Point, radius: f64) -> Option<Point> {
    let near = path.iter().filter(|segment| segment.bounds().inflate(radius, radius).contains(point));
    near.map(|segment| segment.nearest(point)).find(|nearest| nearest.distance(point) <= radius)
}
