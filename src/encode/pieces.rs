//! Curves in texel space, cut into pieces so short and shallow that the nearest point is cheap to find.

use glam::DVec2;
use kurbo::Point;

use super::Job;
use super::joints::{Joint, join};
use super::piece::{NUDGE, Piece, SHORTEST};
use crate::curves::{Segment, paths, repeats};
use crate::map::layout::{MAX_POOL_ENTRIES, PackedSegment};
use crate::{Error, Result};

/// Keeps f32 positions along a piece within 1e-5 texel.
const LONGEST: f64 = 64.0;

/// One slice's curves. The first three tables share their indices.
pub(super) struct Pieces {
    pub pieces: Vec<Piece>,
    pub joints: Vec<[Joint; 2]>,
    pub packed: Vec<PackedSegment>,
    /// For the boundary of an area: the chords of what lies out of reach, which close its loops.
    pub far_chords: Option<Vec<Piece>>,
}

impl Pieces {
    /// Open or closed curves, repeated around the page if it tiles.
    pub fn of_curves(segments: &[Segment], job: &Job) -> Result<Self> {
        let (mut near, mut far) = (Vec::new(), Vec::new());
        // An edit's window is small, and most paths miss it.
        let is_near = |segment: &Segment| {
            let bounds = segment.bounds().scale_from_origin(job.grid.texel_px.recip());
            job.settings.tile
                || !is_far(
                    [DVec2::new(bounds.x0, bounds.y0) - 1.0, DVec2::new(bounds.x1, bounds.y1) + 1.0],
                    job,
                )
        };
        let curves = welded(paths(segments).filter(|path| path.iter().any(is_near)), job, true);
        for shift in job.grid.copies(job.settings.tile) {
            for points in &curves {
                split(points.map(|point| point + shift), job, &mut near, &mut far);
                check_count(&near)?;
            }
            far.clear();
        }
        drop(curves);
        remove_repeats(&mut near);
        Ok(Self::new(near, None))
    }

    /// Closed loops with the inside on their positive side.
    pub fn of_area(boundary: &[Segment], job: &Job) -> Result<Self> {
        let (mut near, mut far) = (Vec::new(), Vec::new());
        for points in welded(paths(boundary), job, false) {
            split(points, job, &mut near, &mut far);
            check_count(&near)?;
        }
        Ok(Self::new(near, Some(far)))
    }

    /// The segments as a map holds them. The rest is freed, which makes room for copying them.
    pub fn into_packed(self) -> Vec<PackedSegment> {
        self.packed
    }

    fn new(mut pieces: Vec<Piece>, far_chords: Option<Vec<Piece>>) -> Self {
        pieces.shrink_to_fit();
        let joints = join(&pieces);
        let pack = |(piece, joints): (&Piece, &[Joint; 2])| {
            PackedSegment::new(piece.ends[0], piece.b, piece.a, joints.map(|joint| joint.flags))
        };
        let packed = pieces.iter().zip(&joints).map(pack).collect();
        Self { pieces, joints, packed, far_chords }
    }
}

fn check_count(pieces: &[Piece]) -> Result<()> {
    /// Each takes two entries of the pool of segments.
    const MAX_PIECES: usize = MAX_POOL_ENTRIES / 2;
    if pieces.len() > MAX_PIECES {
        return Err(Error::Invalid(format!(
            "the curves make more than the {MAX_PIECES} pieces that a map holds; simplify or split the drawing"
        )));
    }
    Ok(())
}

/// Plotter files and maps draw many curves twice.
fn remove_repeats(pieces: &mut Vec<Piece>) {
    let key = |index: usize| {
        let Piece { ends, a, .. } = pieces[index];
        let [start, end] = ends.map(|point| point.to_array().map(f64::to_bits));
        (start.min(end), start.max(end), a.as_vec2().to_array().map(f32::to_bits))
    };
    let mut are_first = repeats::are_first(pieces.len(), key).into_iter();
    pieces.retain(|_| are_first.next() == Some(true));
}

/// Control points in texels, with each very short segment absorbed by its neighbour.
/// A whole path that short becomes a dot if `keep_dots`.
fn welded<'a>(paths: impl Iterator<Item = &'a [Segment]>, job: &Job, keep_dots: bool) -> Vec<[DVec2; 3]> {
    let in_texels = |point: Point| DVec2::new(point.x, point.y) / job.grid.texel_px + NUDGE;
    let mut kept: Vec<[DVec2; 3]> = Vec::new();
    for path in paths {
        let first_kept = kept.len();
        let mut start = in_texels(path[0].to_quad().p0);
        let mut end = start;
        for quad in path.iter().map(|segment| segment.to_quad()) {
            // Moving the control point half as far as an end keeps a line straight.
            let control = in_texels(quad.p1) + 0.5 * (start - in_texels(quad.p0));
            end = in_texels(quad.p2);
            if start.distance_squared(end).max(start.distance_squared(control)) >= SHORTEST * SHORTEST {
                kept.push([start, control, end]);
                start = end;
            }
        }
        match kept[first_kept..].last_mut() {
            Some(last) => *last = [last[0], last[1] + 0.5 * (end - last[2]), end],
            None if keep_dots => kept.push([0.0, 0.5, 1.0].map(|t| start + t * SHORTEST * DVec2::X)),
            None => {}
        }
    }
    kept
}

/// Whether a box is out of reach of the window.
fn is_far([low, high]: [DVec2; 2], job: &Job) -> bool {
    (job.window[0] - high).max(low - job.window[1]).max_element() > f64::from(job.corner_reach) + 1.0
}

fn split(points: [DVec2; 3], job: &Job, near: &mut Vec<Piece>, far: &mut Vec<Piece>) {
    let ([start, control, end], piece) = (points, Piece::new(points));
    let [low, high] = piece.bounds();
    if is_far([low, high], job) || !piece.a.is_finite() {
        far.push(Piece::line(start, end));
        return;
    }
    let (length, piece) = (start.distance(end), piece.straightened());
    if (high - low).max_element() < 0.1 * SHORTEST {
        near.extend((length > 0.0).then(|| Piece::line(start, end)));
    } else if length <= LONGEST && piece.is_gentle() {
        near.push(piece);
    } else {
        let (left, right) = (start.midpoint(control), control.midpoint(end));
        let middle = left.midpoint(right);
        split([start, left, middle], job, near, far);
        split([middle, right, end], job, near, far);
    }
}
