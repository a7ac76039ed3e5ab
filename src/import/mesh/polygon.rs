//! Cuts polygons, concave ones too, into triangles.

use glam::DVec3;

use crate::base::message::Warnings;

/// Finding an ear is quadratic; a larger polygon is cut as a fan.
const MAX_SEARCHED: usize = 512;

/// Towards the front, and twice as long as the area is large.
pub(super) fn normal(points: &[DVec3]) -> DVec3 {
    points.windows(2).map(|side| (side[0] - points[0]).cross(side[1] - points[0])).sum()
}

/// Three indices into `points` for each triangle, found by cutting ears.
pub(super) fn triangulate(points: &[DVec3], warnings: &mut Warnings) -> Vec<usize> {
    let normal = normal(points);
    let turn = |[a, b, c]: [usize; 3]| (points[b] - points[a]).cross(points[c] - points[a]).dot(normal);
    let (mut ring, mut corners): (Vec<usize>, _) = ((0..points.len()).collect(), Vec::new());
    while ring.len() >= 3 {
        let triangle = |tip: usize| [ring.len() - 1, 0, 1].map(|step| ring[(tip + step) % ring.len()]);
        let is_ear = |&tip: &usize| {
            let [a, b, c] = triangle(tip);
            let holds =
                |&p: &usize| [[a, b, p], [b, c, p], [c, a, p]].into_iter().all(|side| turn(side) >= 0.0);
            let mut others =
                ring.iter().filter(|&&p| ![a, b, c].iter().any(|&corner| points[corner] == points[p]));
            turn([a, b, c]) > 0.0 && !others.any(holds)
        };
        let last = ring.len() - 1;
        let is_searched = (4..=MAX_SEARCHED).contains(&ring.len());
        let tip = is_searched.then(|| (0..=last).rev().find(is_ear)).flatten().unwrap_or(last);
        if ring.len() > MAX_SEARCHED && turn(triangle(tip)) < -1e-6 * normal.length_squared() {
            warnings.add(format!(
                "concave faces of over {MAX_SEARCHED} corners are filled wrongly; triangulate them"
            ));
        }
        corners.extend(triangle(tip));
        ring.remove(tip);
    }
    corners
}
