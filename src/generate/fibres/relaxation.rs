//! Lays a new fibre among others so that they meet only at ends and no piece is shorter than the
//! proximity (Parilov 2009, section 3.6.2 and Figure 3.22).

use kurbo::Point;

use super::fibre::{Fibre, on_lattice};
use super::patch::Patch;

/// In proximities, how far from the fibre as proposed `lay` may change anything: an end moves by up
/// to the root of 2, and a bend adds 1.
pub(super) const STRAY: f64 = 2.5;

/// Returns whether any of `fibre` could be laid. If not, the patch is to be dropped.
pub(super) fn lay(patch: &mut Patch, fibre: &Fibre, proximity: f64) -> bool {
    let [from, to] = fibre.ends.map(|end| attach(patch, end, proximity).unwrap_or(end));
    lay_between(patch, from, to, proximity, proximity)
}

/// Figure 3.22 (a): the place within `radius` where an end joins the patch, splitting a fibre if need be.
pub(super) fn attach(patch: &mut Patch, end: Point, radius: f64) -> Option<Point> {
    let distances = patch.fibres().iter().map(|fibre| (fibre.distance(end), fibre));
    let (_, &nearest) =
        distances.filter(|(distance, _)| *distance < radius).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let foot = on_lattice(nearest.nearest(end));
    let corner = nearest.ends[usize::from(nearest.along(foot) > nearest.length / 2.0)];
    if corner.distance(foot) < radius {
        return Some(corner);
    }
    patch.split(&nearest, foot);
    Some(foot)
}

/// Figure 3.22 (b): lays a fibre that bends through each end within `pull` of it.
pub(super) fn lay_between(patch: &mut Patch, from: Point, to: Point, pull: f64, proximity: f64) -> bool {
    let chord = Fibre::new(from, to);
    let is_beside = |&end: &Point| {
        chord.across(end).abs() < pull
            && (0.0..chord.length).contains(&chord.along(end))
            && !chord.ends_at(end)
    };
    let mut bends: Vec<Point> =
        patch.fibres().iter().flat_map(|fibre| fibre.ends).filter(is_beside).collect();
    bends.sort_by(|&a, &b| chord.along(a).total_cmp(&chord.along(b)));
    bends.dedup();
    let (mut start, mut is_laid) = (chord.ends[0], false);
    for end in bends.into_iter().chain([chord.ends[1]]) {
        is_laid |= lay_straight(patch, &Fibre::new(start, end), proximity);
        start = end;
    }
    is_laid
}

/// An end of a piece of the new fibre.
struct Stop {
    at: Point,
    crossed: Option<Fibre>,
}

/// Splits `leg` and what it crosses. Figure 3.22 (c) shortens one fibre where a piece would be too
/// short; here that is always the new one, which leaves the piece out.
fn lay_straight(patch: &mut Patch, leg: &Fibre, proximity: f64) -> bool {
    if patch.ending_at(leg.ends[0]).any(|(_, fibre)| fibre.ends_at(leg.ends[1])) {
        return false;
    }
    let crossing =
        |fibre: &Fibre| Some(Stop { at: on_lattice(leg.at(leg.crossing(fibre)?)), crossed: Some(*fibre) });
    let mut stops = vec![Stop { at: leg.ends[0], crossed: None }];
    stops.extend(patch.fibres().iter().filter_map(crossing));
    stops[1..].sort_by(|a, b| leg.along(a.at).total_cmp(&leg.along(b.at)));
    stops.push(Stop { at: leg.ends[1], crossed: None });
    let has_room = |stop: &Stop| {
        stop.crossed.is_none_or(|fibre| fibre.ends.iter().all(|end| end.distance(stop.at) >= proximity))
    };
    let mut is_laid = false;
    for index in 1..stops.len() {
        let pair = &mut stops[index - 1..=index];
        let piece = Fibre::new(pair[0].at, pair[1].at);
        if piece.length >= proximity && pair.iter().all(has_room) {
            for stop in pair {
                if let Some(crossed) = stop.crossed.take() {
                    patch.split(&crossed, stop.at);
                }
            }
            patch.add(piece);
            is_laid = true;
        }
    }
    is_laid
}
