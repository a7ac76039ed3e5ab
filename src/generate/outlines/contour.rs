//! Points along the edges of the ink, about a pixel apart and placed to a fraction of one.

use glam::IVec2;
use kurbo::Point;

use super::plane::Plane;
use crate::{Error, Result};

/// Of all edges together, in pixels. A logo has some tens of thousands.
const MAX_LENGTH: usize = 4_000_000;

pub(super) struct Contours {
    /// Each runs clockwise around ink, with y down.
    pub loops: Vec<Vec<Point>>,
    /// Whether the picture has no antialiasing, so that its edges are known less well.
    pub is_aliased: bool,
}

/// The side of a pixel of ink that faces a pixel of paper.
#[derive(Clone, Copy, PartialEq)]
struct Side {
    pixel: IVec2,
    outward: IVec2,
}

/// The loops that enclose at least `speck_px2`.
pub(super) fn find(coverage: &Plane, speck_px2: f64) -> Result<Contours> {
    let mut has_visited_top = vec![false; coverage.values.len()];
    let index = |pixel: IVec2| pixel.y as usize * coverage.width + pixel.x as usize;
    let (mut loops, mut length) = (Vec::new(), 0);
    for pixel in
        (0..coverage.height as i32).flat_map(|y| (0..coverage.width as i32).map(move |x| IVec2::new(x, y)))
    {
        if has_visited_top[index(pixel)] || !is_ink(coverage, pixel) || is_ink(coverage, pixel - IVec2::Y) {
            continue;
        }
        let first = Side { pixel, outward: IVec2::NEG_Y };
        let after = |side: &Side| Some(side.next(coverage)).filter(|&next| next != first);
        let sides: Vec<Side> = std::iter::successors(Some(first), after).take(MAX_LENGTH + 1).collect();
        length += sides.len();
        if length > MAX_LENGTH {
            return Err(Error::Invalid(format!(
                "the picture's edges pass the limit of {MAX_LENGTH} pixels; give a logo in flat colours, or scale it down"
            )));
        }
        sides
            .iter()
            .filter(|side| side.outward.y < 0)
            .for_each(|side| has_visited_top[index(side.pixel)] = true);
        let area: f64 = sides.iter().map(|side| f64::from(side.outward.x) * side.at(0.5).x).sum();
        if area.abs() >= speck_px2 {
            loops.push(sides);
        }
    }
    let is_aliased = is_aliased(&loops, coverage);
    let points = |sides: Vec<Side>| match is_aliased {
        true => smooth_stairs(sides),
        false => sides.iter().map(|side| side.at(side.edge_offset_px(coverage))).collect(),
    };
    Ok(Contours { loops: loops.into_iter().map(points).collect(), is_aliased })
}

/// Zero beyond the picture.
fn share(coverage: &Plane, pixel: IVec2) -> f32 {
    let (x, y) = (pixel.x as usize, pixel.y as usize);
    if x < coverage.width && y < coverage.height { coverage.at(x, y) } else { 0.0 }
}

fn is_ink(coverage: &Plane, pixel: IVec2) -> bool {
    share(coverage, pixel) >= 0.5
}

impl Side {
    /// The point that lies `offset_px` outward of the pixel's centre.
    fn at(self, offset_px: f64) -> Point {
        let point = self.pixel.as_dvec2() + 0.5 + offset_px * self.outward.as_dvec2();
        Point::new(point.x, point.y)
    }

    fn next(self, coverage: &Plane) -> Self {
        let (forward, outside) = (self.outward.perp(), self.pixel + self.outward);
        let (ahead, diagonal) = (self.pixel + forward, outside + forward);
        // Pixels that touch at a corner are joined if that corner is mostly ink.
        let corner: f32 = [self.pixel, outside, ahead, diagonal].map(|it| share(coverage, it)).iter().sum();
        match (is_ink(coverage, ahead), is_ink(coverage, diagonal)) {
            (true, true) => Self { pixel: diagonal, outward: -forward },
            (false, true) if corner >= 1.999 => Self { pixel: diagonal, outward: -forward },
            (true, false) => Self { pixel: ahead, ..self },
            (false, _) => Self { outward: forward, ..self },
        }
    }

    fn edge_offset_px(self, coverage: &Plane) -> f64 {
        let [behind, inside, outside, beyond] =
            [-1, 0, 1, 2].map(|steps| share(coverage, self.pixel + steps * self.outward));
        // Across a whole edge the shares add up to its place exactly, where interpolation is off by up to 0.09 px.
        let offset = match behind > 0.95 && beyond < 0.05 {
            true => behind + inside + outside + beyond - 1.5,
            false => (inside - 0.5) / (inside - outside),
        };
        offset.into()
    }
}

/// Whether the pixels go from ink to paper at once even where an edge is slanted.
fn is_aliased(loops: &[Vec<Side>], coverage: &Plane) -> bool {
    let turns = loops.iter().flat_map(|sides| sides.array_windows()).filter(|[a, b]| a.outward != b.outward);
    let is_hard =
        |side: &Side| share(coverage, side.pixel) - share(coverage, side.pixel + side.outward) > 0.85;
    3 * turns.clone().filter(|[side, _]| is_hard(side)).count() > 2 * turns.count()
}

/// Replaces each step of one pixel by a ramp through its middle, as morphological antialiasing does
/// (Reshetov, 2009). Higher steps are corners, and stay.
fn smooth_stairs(mut sides: Vec<Side>) -> Vec<Point> {
    let first_turn = sides.iter().position(|side| side.outward != sides[0].outward).unwrap_or(0);
    sides.rotate_left(first_turn);
    let runs: Vec<&[Side]> = sides.chunk_by(|a, b| a.outward == b.outward).collect();
    let mut points = Vec::with_capacity(sides.len());
    for (index, run) in runs.iter().enumerate() {
        let (outward, length) = (run[0].outward, run.len() as f64);
        let neighbour =
            |steps: isize| runs[(index as isize + steps).rem_euclid(runs.len() as isize) as usize];
        // How far the edge lies outward at one end of the run, and over what length it gets there.
        let ramp = |way: isize| {
            let (step, next) = (neighbour(way), neighbour(2 * way));
            let is_stair = step.len() == 1 && next[0].outward == outward;
            let rise = f64::from((next[0].pixel - run[0].pixel).dot(outward));
            (if is_stair { 0.5 * rise } else { 0.0 }, (0.5 * length).min(next.len() as f64))
        };
        let lift = |(height, reach): (f64, f64), distance: f64| height * (1.0 - distance / reach).max(0.0);
        let (start, end) = (ramp(-1), ramp(1));
        points.extend(run.iter().zip(0..).map(|(side, along)| {
            let along = f64::from(along) + 0.5;
            side.at(0.5 + lift(start, along) + lift(end, length - along))
        }));
    }
    points
}
