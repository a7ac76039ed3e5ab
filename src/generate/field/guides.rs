//! The curves that a field is made from, and which of them is nearest to a point.

use kurbo::{ParamCurve, ParamCurveDeriv, ParamCurveNearest, Point, Vec2};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::Domain;
use crate::curves::Segment;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Guides {
    tree: RTree<Guide>,
    domain: Domain,
}

pub(super) struct Nearest {
    pub distance_px: f64,
    /// A unit vector, or zero at a cusp.
    pub tangent: Vec2,
}

#[derive(Clone, Debug)]
struct Guide(Segment);

impl RTreeObject for Guide {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        let bounds = self.0.bounds();
        AABB::from_corners([bounds.x0, bounds.y0], [bounds.x1, bounds.y1])
    }
}

impl PointDistance for Guide {
    fn distance_2(&self, &[x, y]: &[f64; 2]) -> f64 {
        self.0.nearest(Point::new(x, y)).distance_squared(Point::new(x, y))
    }
}

impl Guides {
    pub fn new(curves: Vec<Segment>, domain: Domain) -> Result<Self> {
        let guides: Vec<Guide> =
            curves.into_iter().filter(|curve| curve.rough_length() > 0.0).map(Guide).collect();
        if guides.is_empty() {
            let cause =
                "the field is zero everywhere: it has no curve to follow; give it a stroke or a fibre";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(Self { tree: RTree::bulk_load(guides), domain })
    }

    /// `None` only if `point` is not finite, or too far for its distance to be.
    pub fn nearest(&self, point: Point) -> Option<Nearest> {
        const COPIES: [[i8; 2]; 9] =
            [[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, -1], [-1, 1], [1, 1]];
        let (point, page) = (self.domain.wrap(point), self.domain.page);
        let mut best: Option<(Segment, Point)> = None;
        let mut min_squared = 1e200;
        for [across, down] in &COPIES[..if self.domain.tile { 9 } else { 1 }] {
            let copy = [point.x + f64::from(*across) * page.width, point.y + f64::from(*down) * page.height];
            if point.is_finite()
                && self.tree.root().envelope().distance_2(&copy) < min_squared
                && let Some((guide, squared)) = self.tree.nearest_neighbor_with_distance_2(copy)
                && squared < min_squared
            {
                (best, min_squared) = (Some((guide.0, Point::new(copy[0], copy[1]))), squared);
            }
        }
        let velocity = match best? {
            (Segment::Line(line), _) => line.p1 - line.p0,
            (Segment::Quad(quad), point) => {
                // At an end whose handle has no length, the velocity is zero.
                quad.deriv().eval(quad.nearest(point, 0.0).t.clamp(1e-6, 1.0 - 1e-6)).to_vec2()
            }
        };
        let tangent = Some(velocity.normalize()).filter(|tangent| tangent.is_finite()).unwrap_or_default();
        Some(Nearest { distance_px: min_squared.sqrt(), tangent })
    }
}
