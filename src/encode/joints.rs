//! How pieces meet: which ends share a point, which piece carries on from which, and how smoothly.

use glam::DVec2;

use super::piece::Piece;
use crate::curves::repeats;
use crate::map::layout::{END_INSIDE, END_SMOOTH};

/// A turn below this, a tenth of a degree, is rounding in the file rather than a corner.
pub(super) const SMOOTH_RADIANS: f32 = 0.001_75;
/// Pairing is quadratic in the ends at a node, and means little at the hub of a star.
const MAX_PAIRED_ENDS: usize = 16;

/// One end of one piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct End {
    pub piece: u32,
    pub is_last: bool,
}

/// What lies at one end of a piece.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Joint {
    /// The same for all ends at one point.
    pub node: u32,
    /// The end from which the curve carries on most nearly straight.
    pub onward: Option<End>,
    /// The turn on the way there.
    pub turn_radians: f32,
    pub flags: u32,
}

/// The joints at the start and end of each piece.
pub(super) fn join(pieces: &[Piece]) -> Vec<[Joint; 2]> {
    let end = |index: usize| End { piece: (index / 2) as u32, is_last: index % 2 == 1 };
    let position = |index: usize| pieces[index / 2].ends[index % 2].to_array().map(f64::to_bits);
    let mut joints = vec![[Joint::default(); 2]; pieces.len()];
    let mut arms = Vec::new();
    repeats::for_each_set(2 * pieces.len(), position, |indices| {
        arms.clear();
        arms.extend(indices.iter().map(|&index| Arm::new(pieces, end(index))));
        let flags = if faces_inside(&arms) { END_INSIDE } else { 0 };
        for arm in &arms {
            *arm.joint(&mut joints) = Joint { node: indices[0] as u32, flags, ..Joint::default() };
        }
        while let Some((i, j)) = straightest_pair(&arms) {
            let pair = [arms.swap_remove(j), arms.swap_remove(i)];
            let turn_radians = pair[0].direction.angle_to(-pair[1].direction).abs() as f32;
            for (arm, other) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
                let joint = arm.joint(&mut joints);
                (joint.onward, joint.turn_radians) = (Some(other.end), turn_radians);
                joint.flags |= if turn_radians < SMOOTH_RADIANS { END_SMOOTH } else { 0 };
            }
        }
    });
    joints
}

/// A piece as it leaves a node.
struct Arm {
    end: End,
    direction: DVec2,
    /// The direction a little way along, which tells apart the two sides of a cusp.
    bearing: DVec2,
}

impl Arm {
    fn new(pieces: &[Piece], end: End) -> Self {
        let piece = &pieces[end.piece as usize];
        let leaving = |t: f64| if end.is_last { -piece.tangent(1.0 - t) } else { piece.tangent(t) };
        Self { end, direction: leaving(0.0).normalize_or(DVec2::X), bearing: leaving(0.05) }
    }

    fn joint<'a>(&self, joints: &'a mut [[Joint; 2]]) -> &'a mut Joint {
        &mut joints[self.end.piece as usize][usize::from(self.end.is_last)]
    }
}

fn straightest_pair(arms: &[Arm]) -> Option<(usize, usize)> {
    let count = if arms.len() > MAX_PAIRED_ENDS { 0 } else { arms.len() };
    let alignment = |&(i, j): &(usize, usize)| arms[i].direction.dot(arms[j].direction);
    let pairs = (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
    pairs.min_by(|one, other| alignment(one).total_cmp(&alignment(other)))
}

/// A node is nearest only to points in a gap of more than half a turn between its arms.
/// That gap is inside an area if it lies on the positive side of an arm that starts here.
fn faces_inside(arms: &[Arm]) -> bool {
    let is_clockwise = |from: &Arm, to: &Arm| {
        let turn = from.direction.perp_dot(to.direction);
        let is_cusp = turn.abs() < f64::from(SMOOTH_RADIANS) && from.direction.dot(to.direction) > 0.0;
        (if is_cusp { from.bearing.perp_dot(to.bearing) } else { turn }) > 0.0
    };
    let before_gap = arms.iter().reduce(|last, arm| if is_clockwise(last, arm) { arm } else { last });
    before_gap.is_some_and(|arm| !arm.end.is_last)
}
