//! The fields that have a closed form.

use kurbo::{Point, Vec2};

use super::symmetry::{turned, unit};
use super::{Domain, FieldKind, PoleKind, Symmetry};
use crate::{Error, Result};

/// On a page that tiles, the field fades into its copies within this share of the page of each edge.
const FADE: f64 = 0.25;
/// Every sample visits every pole.
const MAX_POLES: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct Formula {
    shape: Shape,
    domain: Domain,
}

#[derive(Clone, Debug)]
enum Shape {
    Uniform(Vec2),
    Turn {
        radians_per_px: f64,
    },
    /// `halves` are the poles of half-integer index: loops and deltas.
    Poles {
        wholes: Vec<(PoleKind, Point)>,
        halves: Vec<(PoleKind, Point)>,
    },
}

impl Formula {
    pub fn new(kind: &FieldKind, domain: Domain) -> Result<Self> {
        let page = domain.page;
        let place = |[x, y]: [f64; 2]| Point::new(x * page.width, y * page.height);
        let lone = |kind, at| Shape::Poles { wholes: vec![(kind, place(at))], halves: Vec::new() };
        let shape = match *kind {
            FieldKind::Uniform(degrees) => Shape::Uniform(Vec2::from_angle(degrees.to_radians())),
            FieldKind::Turn(degrees) => Shape::Turn { radians_per_px: degrees.to_radians() / page.width },
            FieldKind::Radial(at) => lone(PoleKind::Source, at),
            FieldKind::Circular(at) => lone(PoleKind::Vortex, at),
            FieldKind::Poles(ref poles) if (1..=MAX_POLES).contains(&poles.len()) => {
                let placed = poles.iter().map(|pole| (pole.kind, place(pole.at)));
                let (halves, wholes) =
                    placed.partition(|(kind, _)| matches!(kind, PoleKind::Loop | PoleKind::Delta));
                Shape::Poles { wholes, halves }
            }
            _ => {
                return Err(Error::Invalid(format!("a field of poles takes from 1 to {MAX_POLES} of them")));
            }
        };
        let formula = Self { shape, domain };
        // A formula that is zero on an open set is zero everywhere, so a few probes decide.
        let mut probes =
            (0..64).map(|index| place([index % 8, index / 8].map(|at| (f64::from(at) + 0.37) / 8.0)));
        if probes.all(|probe| unit(formula.at(probe)).is_none()) {
            let cause =
                "the field is zero everywhere: its poles cancel or lie too far off the page; move them";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(formula)
    }

    /// The direction, or its square if there are loops or deltas. Its length means nothing.
    #[inline]
    pub fn at(&self, point: Point) -> Vec2 {
        if !self.domain.tile || matches!(self.shape, Shape::Uniform(_)) {
            return self.untiled(point);
        }
        let point = self.domain.wrap(point);
        let mut sum = Vec2::ZERO;
        for (x, across) in copies(point.x, self.domain.page.width) {
            for (y, down) in copies(point.y, self.domain.page.height) {
                if across * down > 0.0 {
                    sum += across * down * unit(self.untiled(Point::new(x, y))).unwrap_or_default();
                }
            }
        }
        sum
    }

    #[inline]
    fn untiled(&self, point: Point) -> Vec2 {
        match &self.shape {
            Shape::Uniform(direction) => *direction,
            Shape::Turn { radians_per_px } => Vec2::from_angle(radians_per_px * point.x),
            Shape::Poles { wholes, halves } => {
                let flow = self.flow(wholes, point);
                if halves.is_empty() {
                    return flow;
                }
                // Sherlock and Monro 1993: a loop adds half of its bearing to the angle, and a delta takes
                // half away. They start from a constant angle; here it is that of the other poles' flow.
                let start =
                    if wholes.is_empty() { Vec2::new(1.0, 0.0) } else { unit(flow).unwrap_or_default() };
                halves.iter().fold(Symmetry::Unsigned.raise(start), |power, &(kind, at)| {
                    let bearing = unit((point - at) / self.domain.page.max_side()).unwrap_or_default();
                    turned(power, if kind == PoleKind::Loop { bearing } else { mirrored(bearing) })
                })
            }
        }
    }

    /// The sum of each pole's own field, falling off as 1 / r so that a pole dominates nearby. For sources,
    /// sinks and vortices this is the flow of an ideal fluid.
    #[inline]
    fn flow(&self, poles: &[(PoleKind, Point)], point: Point) -> Vec2 {
        let side_px = self.domain.page.max_side();
        poles.iter().fold(Vec2::ZERO, |sum, &(kind, at)| {
            let away = point - at;
            let own = match kind {
                PoleKind::Sink => -away,
                PoleKind::Saddle => mirrored(away),
                PoleKind::Vortex => away.turn_90(),
                _ => away,
            };
            sum + own * (side_px / away.hypot2())
        })
    }
}

fn mirrored(vector: Vec2) -> Vec2 {
    Vec2::new(vector.x, -vector.y)
}

/// A coordinate on the page and its value in the nearest copy of the page, with blend weights that sum to 1.
fn copies(at: f64, side: f64) -> [(f64, f64); 2] {
    let (from_edge, other) = if at < 0.5 * side { (at, at + side) } else { (side - at, at - side) };
    let t = (0.5 + 0.5 * from_edge / (FADE * side)).min(1.0);
    let own = t * t * (3.0 - 2.0 * t);
    [(at, own), (other, 1.0 - own)]
}
