//! Inserts a new fibre among others so that they meet only at ends and no piece is shorter than the proximity
//! (Parilov 2009, section 3.6.2 and Figure 3.22).

use kurbo::Point;

use super::fibre::{Fibre, on_lattice};
use super::local_edit::LocalEdit;

/// How far from the proposed fibre `insert` may change anything, in proximities: an end moves by up to
/// sqrt(2), and a bend adds 1.
pub(super) const EDIT_PROXIMITIES: f64 = 2.5;

/// Returns whether any of `fibre` was inserted. If not, the edit must be discarded.
pub(super) fn insert(local: &mut LocalEdit, fibre: &Fibre, proximity: f64) -> bool {
    let [from, to] = fibre.ends.map(|end| attach(local, end, proximity).unwrap_or(end));
    insert_between(local, from, to, proximity, proximity)
}

/// Figure 3.22 (a): the point within `radius` where an end joins a fibre, splitting it if need be.
pub(super) fn attach(local: &mut LocalEdit, end: Point, radius: f64) -> Option<Point> {
    let distances = local.fibres().iter().map(|fibre| (fibre.distance(end), fibre));
    let (_, &nearest) =
        distances.filter(|(distance, _)| *distance < radius).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let foot = on_lattice(nearest.nearest(end));
    let corner = nearest.ends[usize::from(nearest.along(foot) > nearest.length / 2.0)];
    if corner.distance(foot) < radius {
        return Some(corner);
    }
    local.split(&nearest, foot);
    Some(foot)
}

/// Figure 3.22 (b): inserts a fibre that bends through each end within `pull` of it.
pub(super) fn insert_between(
    local: &mut LocalEdit,
    from: Point,
    to: Point,
    snap_radius: f64,
    proximity: f64,
) -> bool {
    let chord = Fibre::new(from, to);
    let is_beside = |&end: &Point| {
        chord.across(end).abs() < snap_radius
            && (0.0..chord.length).contains(&chord.along(end))
            && !chord.ends_at(end)
    };
    let mut bends: Vec<Point> =
        local.fibres().iter().flat_map(|fibre| fibre.ends).filter(is_beside).collect();
    bends.sort_by(|&a, &b| chord.along(a).total_cmp(&chord.along(b)));
    bends.dedup();
    let (mut start, mut is_inserted) = (chord.ends[0], false);
    for end in bends.into_iter().chain([chord.ends[1]]) {
        is_inserted |= insert_straight(local, &Fibre::new(start, end), proximity);
        start = end;
    }
    is_inserted
}

/// An end of a piece of the new fibre.
struct SplitPoint {
    at: Point,
    crossed: Option<Fibre>,
}

/// Splits `segment` and the fibres that it crosses. Where a piece would be too short, Figure 3.22 (c)
/// shortens one of the fibres. Here it is always the new one, which omits that piece.
fn insert_straight(local: &mut LocalEdit, segment: &Fibre, proximity: f64) -> bool {
    if local.ending_at(segment.ends[0]).any(|(_, fibre)| fibre.ends_at(segment.ends[1])) {
        return false;
    }
    let crossing = |fibre: &Fibre| {
        Some(SplitPoint { at: on_lattice(segment.at(segment.crossing(fibre)?)), crossed: Some(*fibre) })
    };
    let mut splits = vec![SplitPoint { at: segment.ends[0], crossed: None }];
    splits.extend(local.fibres().iter().filter_map(crossing));
    splits[1..].sort_by(|a, b| segment.along(a.at).total_cmp(&segment.along(b.at)));
    splits.push(SplitPoint { at: segment.ends[1], crossed: None });
    let has_room = |split: &SplitPoint| {
        split.crossed.is_none_or(|fibre| fibre.ends.iter().all(|end| end.distance(split.at) >= proximity))
    };
    let mut is_inserted = false;
    for index in 1..splits.len() {
        let pair = &mut splits[index - 1..=index];
        let piece = Fibre::new(pair[0].at, pair[1].at);
        if piece.length >= proximity && pair.iter().all(has_room) {
            for split in pair {
                if let Some(crossed) = split.crossed.take() {
                    local.split(&crossed, split.at);
                }
            }
            local.add(piece);
            is_inserted = true;
        }
    }
    is_inserted
}
