//! Where a face is cut: across its long axis along a cross field, or along a road that is given.

use kurbo::{Point, Vec2};

use super::plan::{Plan, Rank, area, crossings, sides};
use crate::generate::field::Field;

/// A road that is given gets a cross street wherever it has turned by this much, in radians.
const MAX_TURN: f64 = 1.6;
const MAX_STEPS: usize = 2000;

/// The two directions that a district's lines take.
#[derive(Clone, Copy)]
pub(super) enum Axes<'a> {
    /// By one of them.
    Grid(Vec2),
    /// About a centre.
    Radial(Point),
    Field(&'a Field),
}

impl Axes<'_> {
    /// The direction that is nearest to `heading`, which itself serves at a singular point.
    fn along(self, point: Point, heading: Vec2) -> Vec2 {
        let axis = match self {
            Self::Grid(axis) => Some(axis),
            Self::Radial(centre) => Some((point - centre).normalize()).filter(|axis| axis.is_finite()),
            Self::Field(field) => field.direction(point),
        };
        let arms = axis.into_iter().flat_map(|axis| [axis, -axis, axis.turn_90(), -axis.turn_90()]);
        arms.max_by(|one, other| one.dot(heading).total_cmp(&other.dot(heading))).unwrap_or(heading)
    }

    /// The line from a point to the polygon's border, by the midpoint rule. It goes straight where it would turn sharply.
    fn follow(self, polygon: &[Point], start: Point, mut heading: Vec2, step_px: f64) -> Option<Vec<Point>> {
        let mut path = vec![start];
        while path.len() < MAX_STEPS {
            let point = path[path.len() - 1];
            let next = self.along(point + 0.5 * step_px * self.along(point, heading), heading);
            heading = if next.dot(heading) > 0.95 { next } else { heading };
            let exit = crossings(polygon, point, step_px * heading)
                .filter(|&along| along > 1e-6)
                .fold(f64::INFINITY, f64::min);
            path.push(point + if exit < 1.3 { exit } else { 1.0 } * step_px * heading);
            if exit < 1.3 {
                return Some(path);
            } else if exit.is_infinite() || (path.len() > 4 && path[path.len() - 1].distance(start) < step_px)
            {
                break;
            }
        }
        None
    }

    fn through(self, polygon: &[Point], point: Point, heading: Vec2, step_px: f64) -> Option<Vec<Point>> {
        let [behind, ahead] =
            [-heading, heading].map(|heading| self.follow(polygon, point, heading, step_px));
        Some(behind?.into_iter().skip(1).rev().chain(ahead?).collect())
    }
}

/// How a face is halved.
pub(super) struct Cutter<'a> {
    pub axes: Axes<'a>,
    pub rank: Rank,
    /// How far a cut may lie from the middle, as a share of the face's size, and turn from the axes, in radians.
    pub shift: f64,
    pub turn: f64,
    /// Whether it carries on from a junction near its ends, which makes crossroads.
    pub joins: bool,
    /// Cuts along the first axis count as this many times as long, so that faces stretch across it.
    pub aspect: f64,
    pub step_px: f64,
}

impl Cutter<'_> {
    /// Returns the new face. A block is cut across its long axis: along it, as Gain et al. (2014) have it, gives slivers.
    pub fn halve(&self, plan: &mut Plan, face: usize, random: &mut fastrand::Rng) -> Option<usize> {
        let polygon = plan.polygon(face);
        let (size_px, middle) = (area(&polygon).sqrt(), middle(&polygon)?);
        let mut signed = || 2.0 * random.f64() - 1.0;
        let first = self.axes.along(middle, Vec2::new(1.0, 0.0));
        let (axes, step_px) = match self.turn > 0.0 {
            true => (Axes::Grid(Vec2::from_angle(first.atan2() + self.turn * signed())), self.step_px),
            false => (self.axes, self.step_px.min(0.2 * size_px)),
        };
        let first = axes.along(middle, first);
        let cut = |(heading, weight): (Vec2, f64)| {
            let across = heading.turn_90();
            let room = crossings(&polygon, middle, across).map(f64::abs).fold(f64::INFINITY, f64::min);
            let path =
                axes.through(&polygon, middle + self.shift * signed() * room * across, heading, step_px)?;
            Some((
                weight * path.array_windows().map(|[from, to]| from.distance(*to)).sum::<f64>(),
                room,
                path,
            ))
        };
        let mut cuts = Vec::from_iter(
            [(first, 1.0 / self.aspect), (first.turn_90(), 1.0)].map(cut).into_iter().flatten(),
        );
        cuts.sort_by(|one, other| one.0.total_cmp(&other.0));
        cuts.into_iter().find_map(|(_, room, path)| {
            let junctions = Vec::from_iter(
                plan.faces[face].iter().filter(|&&node| plan.is_junction[node]).map(|&node| plan.nodes[node]),
            );
            let joined =
                self.joins.then(|| join(axes, &polygon, &junctions, &path, 0.4 * room, step_px)).flatten();
            joined.into_iter().chain([path]).find_map(|path| plan.cut(face, &path, self.rank, 0.2))
        })
    }
}

/// The line beside `path` that starts at a junction within `reach` of one of its ends, and ends at one if it nearly does.
fn join(
    axes: Axes,
    polygon: &[Point],
    junctions: &[Point],
    path: &[Point],
    reach: f64,
    step_px: f64,
) -> Option<Vec<Point>> {
    let near = |end: Point, reach: f64| {
        junctions
            .iter()
            .copied()
            .filter(|at| at.distance(end) < reach)
            .min_by(|one, other| one.distance(end).total_cmp(&other.distance(end)))
    };
    let ends = [[path[0], path[1]], [path[path.len() - 1], path[path.len() - 2]]];
    let (start, heading) =
        ends.into_iter().find_map(|[end, next]| Some((near(end, reach)?, (next - end).normalize())))?;
    let mut path = axes.follow(polygon, start, axes.along(start, heading), step_px)?;
    let (last, inner) = (path.len() - 1, path[path.len() - 2]);
    let is_clear = |&end: &Point| {
        crossings(polygon, inner, end - inner).all(|along| !(1e-6..1.0 - 1e-6).contains(&along))
    };
    path[last] = near(path[last], 0.3 * step_px).filter(is_clear).unwrap_or(path[last]);
    // From a corner it may have set out the wrong way.
    let is_within = crossings(polygon, path[0].midpoint(path[1]), Vec2::new(0.8, 0.6))
        .filter(|&along| along > 0.0)
        .count()
        % 2
        == 1;
    is_within.then_some(path)
}

/// The centroid if that is within the polygon, and otherwise the middle of the widest span that is level with it.
pub(super) fn middle(polygon: &[Point]) -> Option<Point> {
    let moment = |side: kurbo::Line| {
        ((side.p0 - polygon[0]) + (side.p1 - polygon[0])) * (side.p0 - polygon[0]).cross(side.p1 - polygon[0])
    };
    let (centroid, level) =
        (polygon[0] + sides(polygon).map(moment).sum::<Vec2>() / (6.0 * area(polygon)), Vec2::new(1.0, 0.0));
    let mut stops = Vec::from_iter(crossings(polygon, centroid, level));
    stops.sort_by(f64::total_cmp);
    let spans = stops.as_chunks::<2>().0;
    let widest = spans.iter().max_by(|one, other| (one[1] - one[0]).total_cmp(&(other[1] - other[0])))?;
    Some(if spans.iter().any(|span| span[0] < 0.0 && span[1] > 0.0) {
        centroid
    } else {
        centroid + widest[0].midpoint(widest[1]) * level
    })
}

/// Adds a highway. Cross streets at its ends and bends let each stretch of it run from one border to another.
pub(super) fn add_road(plan: &mut Plan, road: &[Point], step_px: f64) {
    let (mut stops, mut turned) = (vec![0], 0.0);
    for (index, &[before, point, after]) in road.array_windows().enumerate() {
        turned += (point - before).cross(after - point).atan2((point - before).dot(after - point)).abs();
        if turned > MAX_TURN {
            (stops, turned) = ([stops, vec![index + 1]].concat(), 0.0);
        }
    }
    stops.push(road.len() - 1);
    for &stop in &stops {
        let across =
            (road[(stop + 1).min(road.len() - 1)] - road[stop.saturating_sub(1)]).normalize().turn_90();
        let Some(face) = plan.face_at(road[stop]) else { continue };
        let polygon = plan.polygon(face);
        let is_on_border = [across, across.turn_90()]
            .iter()
            .flat_map(|&way| crossings(&polygon, road[stop], way))
            .any(|px| px.abs() < 1e-3 * step_px);
        if let Some(path) =
            Axes::Grid(across).through(&polygon, road[stop], across, step_px).filter(|_| !is_on_border)
        {
            plan.cut(face, &path, Rank::Street, 1e-6);
        }
    }
    for &[from, to] in stops.array_windows() {
        let polygons = Vec::from_iter((0..plan.faces.len()).map(|face| plan.polygon(face)));
        let mut path = Vec::new();
        for &[start, end] in road[from..=to].array_windows() {
            let met = polygons.iter().flat_map(|polygon| crossings(polygon, start, end - start));
            let mut shares = Vec::from_iter(met.filter(|share| (-0.01..1.01).contains(share)));
            shares.sort_by(f64::total_cmp);
            for point in shares.into_iter().map(|share| start.lerp(end, share)) {
                path.pop_if(|last: &mut Point| last.distance(point) < 0.02 * step_px);
                let stretch = [std::mem::replace(&mut path, vec![point]), vec![point]].concat();
                let within = stretch
                    .get(stretch.len() / 2)
                    .filter(|_| stretch.len() > 1)
                    .map(|&at| at.midpoint(stretch[stretch.len() / 2 - 1]));
                within
                    .and_then(|point| plan.face_at(point))
                    .and_then(|face| plan.cut(face, &stretch, Rank::Highway, 1e-6));
            }
            path.extend(path.last().is_some_and(|last| last.distance(end) > 0.02 * step_px).then_some(end));
        }
    }
}
