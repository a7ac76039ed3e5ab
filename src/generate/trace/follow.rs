//! Follows lines on from their loose ends, a short step at a time.
//!
//! The ridge measure looks along a straight strip, and so loses a crack that zigzags or breaks up. Such
//! a crack cannot be told from grain by itself, but it can from a place where a line is known to be.
//! A beam search finds the way that gains most: each step gains its significance and pays for its turn.

use glam::Vec2;
use rayon::prelude::*;

use super::cells::{Cells, Place};
use super::meter::Meter;
use super::plane::quantile;
use super::polyline::{SPACING_PX, nearest_from, resampled, start_heading, tangent};
use super::prune::significance_that_earns;
use super::ridges::Ridges;
use super::scales;
use super::section::{bare_points, depths};
use super::snake::sigmas_px;
use super::web::Web;
use crate::Result;

/// A step is so many px and so many deviations long.
const STEP_PX: f32 = 1.0;
const STEP_SIGMAS: f32 = 1.5;
/// The turns that a step may take from the way's trend, in radians.
const TURNS: [f32; 7] = [0.0, 0.35, -0.35, 0.75, -0.75, 1.2, -1.2];
/// Times one less the cosine: what leaving the trend costs, and what leaving the last step's direction does.
const TREND_COST: f32 = 1.5;
const KINK_COST: f32 = 1.0;
/// The share of a step's direction that goes into the trend.
const TREND_RATE: f32 = 0.25;
/// The significance at which a step breaks even, and the most that it counts for.
const TOLL: f32 = 1.5;
const MAX_SIGNIFICANCE: f32 = 4.0;
/// This share of the known line's contrast counts as grain, so a way must be of a kind with it.
const KINSHIP: f32 = 0.2;
/// A way is given up when it has fallen this far behind the best.
const MAX_LOSS: f32 = 10.0;
/// What a way must gain to be believed.
const MIN_GAIN: f32 = 3.0;
/// What it gains by arriving at another line's side or the border, and at a loose end.
const ARRIVAL_GAIN: f32 = 4.0;
const REUNION_GAIN: f32 = 9.0;
/// From this significance to twice that, a line's end comes to be believed, and arriving gains nothing.
const PLAIN_SIGNIFICANCE: f32 = 6.0;
/// What a way's gain is worth to the stages that prune.
const EARNINGS_PER_GAIN: f32 = 2.0;
/// A way arrives at a loose end if it comes within this many points of it.
const END_POINTS: usize = 2;
/// A way may not return to its own line within so many px and so many deviations of its start.
const RETURN_PX: f32 = 30.0;
const RETURN_SIGMAS: f32 = 10.0;
/// How many ways are pursued at once, and how far.
const BEAM: usize = 16;
const MAX_STEPS: usize = 120;

/// A loose end.
#[derive(Clone, Copy)]
struct Start {
    place: Place,
    heading: Vec2,
    sigma_px: f32,
    /// The line's contrast near the end.
    depth: f32,
}

#[derive(Clone, Copy)]
struct Step {
    at: Vec2,
    heading: Vec2,
    trend: Vec2,
    /// Of the whole way so far.
    gain: f32,
    previous: usize,
}

struct Way {
    start: Start,
    scale: usize,
    steps: Vec<Step>,
    /// With what it gains by arriving.
    gain: f32,
}

/// What a step runs into.
enum Meeting {
    Nothing,
    /// The line that the way started from.
    Retreat,
    Line(Place),
}

/// The lines so far, and where they lie.
struct Known {
    lines: Vec<Vec<Vec2>>,
    /// For each line's first and last point.
    is_loose: Vec<[bool; 2]>,
    cells: Cells,
}

/// The web's lines and the ways found from them, which are also marked in `ridges`.
pub(super) fn followed(web: Web, ridges: &mut Ridges, meter: &Meter) -> Result<Vec<Vec<Vec2>>> {
    let mut known = Known { lines: Vec::new(), is_loose: Vec::new(), cells: Cells::new(ridges.size()) };
    for chain in &web.chains {
        known.add(chain.points.clone(), web.degrees(chain).map(|degree| degree == 1), ridges);
    }
    let ends = (0..known.lines.len()).flat_map(|line| [(line, 0), (line, 1)]);
    let ends: Vec<(usize, usize)> = ends.filter(|&(line, end)| known.is_loose[line][end]).collect();
    let from_end =
        |(line, end)| meter.check().map(|()| known.best_way(known.start(line, end, ridges), ridges));
    let ways: Vec<Option<Way>> = ends.into_par_iter().map(from_end).collect::<Result<_>>()?;
    let mut ways: Vec<Way> = ways.into_iter().flatten().collect();
    ways.sort_by(|one, other| other.gain.total_cmp(&one.gain));
    for way in ways {
        known.lay(&way, ridges);
    }
    Ok(known.lines)
}

/// A step this near to a line has met it.
fn reach_px(sigma_px: f32) -> f32 {
    1.0 + 1.5 * sigma_px
}

impl Known {
    fn add(&mut self, points: Vec<Vec2>, is_loose: [bool; 2], ridges: &Ridges) {
        for (node, sigma_px) in sigmas_px(&points, ridges).into_iter().enumerate() {
            self.cells.claim(Place { snake: self.lines.len(), node }, points[node], reach_px(sigma_px), 1.0);
        }
        self.lines.push(points);
        self.is_loose.push(is_loose);
    }

    fn point(&self, place: Place) -> Vec2 {
        self.lines[place.snake][place.node]
    }

    fn start(&self, line: usize, end: usize, ridges: &Ridges) -> Start {
        let mut inwards = self.lines[line].clone();
        let place = Place { snake: line, node: end * (inwards.len() - 1) };
        if end == 1 {
            inwards.reverse();
        }
        let sigma_px = sigmas_px(&inwards, ridges)[0];
        let heading = start_heading(&inwards, sigma_px);
        inwards.truncate(13);
        let depth = quantile(&mut depths(&inwards, &vec![sigma_px; inwards.len()], ridges), 0.6);
        Start { place, heading, sigma_px, depth }
    }

    /// The nearest point of the line that `at` lies on, if any.
    fn under(&self, at: Vec2) -> Option<Place> {
        let mut place = self.cells.holder(at)?;
        place.node = nearest_from(&self.lines[place.snake], place.node, at);
        Some(place)
    }

    /// The loose end that a place is, or nearly is.
    fn loose_end(&self, place: Place) -> Option<usize> {
        let nodes_to = [place.node, self.lines[place.snake].len() - 1 - place.node];
        (0..2).find(|&end| self.is_loose[place.snake][end] && nodes_to[end] <= END_POINTS)
    }

    /// Whether a place is a loose end that points back along `heading`.
    fn is_facing(&self, place: Place, heading: Vec2) -> bool {
        let along = tangent(&self.lines[place.snake], place.node).dot(heading);
        self.loose_end(place).is_some_and(|end| [along, -along][end] > 0.0)
    }

    /// What a step to `at` runs into, on a way that has come `run_px` from `start`.
    fn meet(&self, start: &Start, at: Vec2, run_px: f32) -> Meeting {
        let Some(place) = self.under(at) else { return Meeting::Nothing };
        let (home, reach_px) = (self.point(start.place), reach_px(start.sigma_px));
        let distance_px = self.point(place).distance(home);
        let along_px = place.node.abs_diff(start.place.node) as f32 * SPACING_PX;
        let is_recent =
            place.snake == start.place.snake && along_px < RETURN_PX + RETURN_SIGMAS * start.sigma_px;
        if distance_px <= reach_px && run_px <= 2.0 * (reach_px + SPACING_PX) {
            // The way is still leaving its own end.
            Meeting::Nothing
        } else if distance_px <= reach_px || is_recent {
            Meeting::Retreat
        } else {
            Meeting::Line(place)
        }
    }

    /// At the line's own scale or a finer one, since a zigzag passes for a wide line.
    fn best_way(&self, start: Start, ridges: &Ridges) -> Option<Way> {
        let own = scales::nearest_index(&ridges.scales, start.sigma_px);
        let ways = (own.saturating_sub(1)..=own).filter_map(|scale| self.search(start, scale, ridges));
        ways.max_by(|one, other| one.gain.total_cmp(&other.gain))
    }

    fn search(&self, start: Start, scale: usize, ridges: &Ridges) -> Option<Way> {
        let step_px = STEP_PX + STEP_SIGMAS * ridges.scales[scale].sigma_px;
        let (at, heading, turns) = (self.point(start.place), start.heading, TURNS.map(Vec2::from_angle));
        let mut steps = vec![Step { at, heading, trend: heading, gain: 0.0, previous: 0 }];
        let (mut beam, mut best, mut peak) = (vec![0], (MIN_GAIN, 0), 0.0_f32);
        let doubt =
            (2.0 - start.depth / (PLAIN_SIGNIFICANCE * ridges.point_grain(scale, at))).clamp(0.0, 1.0);
        let mut candidates: Vec<Step> = Vec::new();
        for count in 1..=MAX_STEPS {
            let Some(&leader) = beam.first() else { break };
            let grain = ridges.point_grain(scale, steps[leader].at).max(KINSHIP * start.depth);
            for previous in beam.drain(..) {
                let from = steps[previous];
                candidates.extend(turns.iter().map(|turn| {
                    let heading = turn.rotate(from.trend);
                    let at = from.at + step_px * heading;
                    let significance = ridges.point_contrast(scale, at, heading) / grain;
                    let cost =
                        TOLL + TREND_COST * (1.0 - turn.x) + KINK_COST * (1.0 - heading.dot(from.heading));
                    let gain = from.gain + significance.clamp(0.0, MAX_SIGNIFICANCE) - cost;
                    Step { at, heading, trend: from.trend, gain, previous }
                }));
            }
            candidates.retain(|step| step.gain > peak - MAX_LOSS);
            candidates.sort_unstable_by(|one, other| other.gain.total_cmp(&one.gain));
            let first = steps.len();
            for mut step in candidates.drain(..) {
                let is_twin = |other: &Step| other.at.distance_squared(step.at) < 0.25 * step_px * step_px;
                if steps.len() == first + BEAM || steps[first..].iter().any(is_twin) {
                    continue;
                }
                let bonus = match self.meet(&start, step.at, count as f32 * step_px) {
                    Meeting::Retreat => continue,
                    Meeting::Line(place) if self.is_facing(place, step.heading) => Some(REUNION_GAIN),
                    Meeting::Line(_) => Some(ARRIVAL_GAIN),
                    Meeting::Nothing => (!ridges.contains(step.at)).then_some(ARRIVAL_GAIN),
                };
                step.trend = step.trend.lerp(step.heading, TREND_RATE).normalize();
                let total = step.gain + doubt * bonus.unwrap_or(0.0);
                if total > best.0 {
                    best = (total, steps.len());
                }
                peak = peak.max(step.gain);
                beam.extend(bonus.is_none().then_some(steps.len()));
                steps.push(step);
            }
        }
        let back = std::iter::successors(Some(best.1), |&index| Some(steps[index].previous));
        let mut way: Vec<Step> = back.take_while(|&index| index > 0).map(|index| steps[index]).collect();
        way.reverse();
        (best.1 > 0).then_some(Way { start, scale, steps: way, gain: best.0 })
    }

    /// Adds a way, as far as the first line that it meets. That may be a way laid since the search.
    fn lay(&mut self, way: &Way, ridges: &mut Ridges) {
        let start = way.start;
        let Some(own_end) = self.loose_end(start.place) else { return };
        let (mut points, mut arrival, mut gain) = (vec![self.point(start.place)], None, 0.0);
        let step_px = points[0].distance(way.steps[0].at);
        for (count, step) in (1..).zip(&way.steps) {
            let is_circling = |earlier: &Vec2| earlier.distance(step.at) < step_px;
            if points[..points.len().saturating_sub(4)].iter().any(is_circling) {
                break;
            }
            gain = step.gain;
            match self.meet(&start, step.at, count as f32 * step_px) {
                Meeting::Retreat => return,
                Meeting::Line(place) => {
                    points.push(step.at);
                    arrival = Some(place);
                    break;
                }
                Meeting::Nothing => points.push(step.at.clamp(Vec2::ZERO, ridges.size())),
            }
        }
        let reunion = arrival.and_then(|place| Some((place.snake, self.loose_end(place)?)));
        if let Some(place) = arrival {
            let tip = reunion.map(|(line, end)| end * (self.lines[line].len() - 1));
            points.push(self.point(Place { node: tip.unwrap_or(place.node), ..place }));
        }
        let points = resampled(&points);
        if bare_points(&points, ridges).contains(&true) {
            return;
        }
        for (line, end) in reunion.into_iter().chain([(start.place.snake, own_end)]) {
            self.is_loose[line][end] = false;
        }
        let sigma_px = ridges.scales[way.scale].sigma_px;
        let earnings = EARNINGS_PER_GAIN * gain.max(0.0) / points.len() as f32;
        let significance = significance_that_earns(earnings, sigma_px);
        for (node, &point) in points.iter().enumerate() {
            ridges.mark(point, tangent(&points, node), way.scale, significance);
        }
        self.add(points, [false, arrival.is_none()], ridges);
    }
}
