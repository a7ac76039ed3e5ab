//! UVs that give each triangle its own place in the unit square, at nearly one scale.
//!
//! ```text
//! islands of neighbours that face one way -> projected along that way -> turned upright -> packed on shelves
//! ```
//! A projection needs no solver and cannot fold a triangle over, whatever the mesh. Its cost is more seams
//! than a conformal map would leave, which baked maps do not show.

use std::collections::HashMap;
use std::f32::consts::FRAC_PI_2;

use glam::{Vec2, Vec3};

use super::Vertex;
use super::raster::{bounds, texels_near};

/// An island takes triangles whose shading normals lie within 50 degrees of its axis.
const SHADING_COSINE: f32 = 0.64;
/// Their faces may lean by 72 degrees, so that the noise of a scan does not break the island up.
const FACE_COSINE: f32 = 0.3;
/// Between islands, as a share of the square. Many islands get less.
const GAP: f32 = 1.0 / 128.0;
/// The turns that are tried for the smallest box around an island.
const TURNS: u32 = 18;

/// The UV of each corner, with v down. Seen from the front, no triangle is mirrored.
pub(crate) fn unwrap(triangles: &[[Vertex; 3]]) -> Vec<[Vec2; 3]> {
    let mut uvs = vec![[Vec2::ZERO; 3]; triangles.len()];
    let (mut waiting, mut islands) = (grow_islands(triangles), Vec::new());
    while let Some((axis, mut members)) = waiting.pop() {
        let size = project(triangles, &members, axis, &mut uvs);
        if covers_itself(members.iter().map(|&member| uvs[member].map(|uv| uv / size))) {
            // As a screw's thread does, whose turns lie apart along the axis.
            let height = |&member: &usize| triangles[member][0].position.dot(axis);
            members.sort_by(|one, other| height(one).total_cmp(&height(other)));
            waiting.push((axis, members.split_off(members.len() / 2)));
            waiting.push((axis, members));
        } else {
            islands.push((size, members));
        }
    }
    islands.sort_by(|one, other| other.0.y.total_cmp(&one.0.y));
    let (scale, corners) = pack(&Vec::from_iter(islands.iter().map(|island| island.0)), GAP);
    for ((_, members), corner) in islands.iter().zip(corners) {
        members.iter().for_each(|&member| uvs[member] = uvs[member].map(|uv| corner + scale * uv));
    }
    uvs
}

/// Each island's axis and triangles. The largest triangle that is left starts the next.
fn grow_islands(triangles: &[[Vertex; 3]]) -> Vec<(Vec3, Vec<usize>)> {
    let mut welded = HashMap::new();
    let mut weld = |vertex: Vertex| {
        let next = welded.len() as u32;
        // Adding zero turns -0 into 0.
        *welded.entry((vertex.position + 0.0).to_array().map(f32::to_bits)).or_insert(next)
    };
    let points: Vec<[u32; 3]> = triangles.iter().map(|triangle| triangle.map(&mut weld)).collect();
    let edges = |triangle: usize| [0, 1, 2].map(|at| [points[triangle][at], points[triangle][(at + 1) % 3]]);
    let left_of: HashMap<[u32; 2], usize> =
        (0..triangles.len()).flat_map(|triangle| edges(triangle).map(|edge| (edge, triangle))).collect();
    let facing = |[a, b, c]: &[Vertex; 3]| (b.position - a.position).cross(c.position - a.position);
    let facings: Vec<(Vec3, f32)> =
        triangles.iter().map(|triangle| facing(triangle).normalize_and_length()).collect();
    let shading =
        |triangle: usize| triangles[triangle].iter().map(|v| v.normal).sum::<Vec3>().normalize_or_zero();

    let mut seeds: Vec<usize> = (0..triangles.len()).collect();
    seeds.sort_by(|&one, &other| facings[other].1.total_cmp(&facings[one].1));
    let (mut is_taken, mut islands) = (vec![false; triangles.len()], Vec::new());
    for seed in seeds {
        if std::mem::replace(&mut is_taken[seed], true) {
            continue;
        }
        let (axis, mut members, mut next) = (facings[seed].0, vec![seed], 0);
        while let Some(&member) = members.get(next) {
            for &other in edges(member).iter().filter_map(|&[from, to]| left_of.get(&[to, from])) {
                let facing = facings[other].0.dot(axis);
                let fits = facing > FACE_COSINE && facing.max(shading(other).dot(axis)) > SHADING_COSINE;
                if fits && !std::mem::replace(&mut is_taken[other], true) {
                    members.push(other);
                }
            }
            next += 1;
        }
        islands.push((axis, members));
    }
    islands
}

/// Lays an island in a small box at the origin, no taller than it is wide, and returns the box's size.
fn project(triangles: &[[Vertex; 3]], members: &[usize], axis: Vec3, uvs: &mut [[Vec2; 3]]) -> Vec2 {
    // Turns count from an edge, since flat faces mostly have their edges at right angles.
    let [first, second, _] = triangles[members[0]].map(|vertex| vertex.position);
    let right = (second - first).reject_from_normalized(axis).normalize_or(axis.any_orthonormal_vector());
    let down = right.cross(axis);
    let flat =
        |vertex: Vertex| Vec2::new((vertex.position - first).dot(right), (vertex.position - first).dot(down));
    members.iter().for_each(|&member| uvs[member] = triangles[member].map(flat));

    let flat = || members.iter().flat_map(|&member| uvs[member]);
    let turn = upright_turn(flat());
    let (low, high) = bounds(flat().map(|uv| turn.rotate(uv)));
    members.iter().for_each(|&member| uvs[member] = uvs[member].map(|uv| turn.rotate(uv) - low));
    high - low
}

/// The turn that puts some points in a small box, no taller than it is wide.
pub(super) fn upright_turn(points: impl Iterator<Item = Vec2> + Clone) -> Vec2 {
    let boxes = (0..TURNS).map(|step| Vec2::from_angle(FRAC_PI_2 * step as f32 / TURNS as f32)).map(|turn| {
        let (low, high) = bounds(points.clone().map(|point| turn.rotate(point)));
        (turn, high - low)
    });
    let smallest = boxes.min_by(|one, other| one.1.element_product().total_cmp(&other.1.element_product()));
    smallest.map_or(Vec2::X, |(turn, size)| if size.y > size.x { turn.perp() } else { turn })
}

/// The triangles lie in the unit square.
pub(super) fn covers_itself(triangles: impl ExactSizeIterator<Item = [Vec2; 3]>) -> bool {
    let side = (8.0 * (triangles.len() as f32).sqrt()).min(1024.0) as u32;
    let mut is_covered = vec![false; (side * side) as usize];
    let texels = |corners: [Vec2; 3]| texels_near(corners.map(|uv| uv * side as f32), 0.0, side, 0..side);
    let mut inner = triangles.flat_map(texels).filter(|&(_, depth)| depth > 0.01);
    inner.any(|(texel, _)| std::mem::replace(&mut is_covered[(texel.y * side + texel.x) as usize], true))
}

/// A scale at which boxes, tallest first, just fit the unit square, and where each then starts.
pub(super) fn pack(sizes: &[Vec2], max_gap: f32) -> (f32, Vec<Vec2>) {
    let gap = max_gap.min(0.25 / (sizes.len() as f32).sqrt());
    let shelve = |scale: f32| -> Option<Vec<Vec2>> {
        // Where the next box would start on each shelf.
        let (mut shelves, mut bottom) = (Vec::<Vec2>::new(), 0.0);
        let place = |size: &Vec2| {
            let size = scale * size + gap;
            let shelf = shelves.iter().position(|free| free.x + size.x <= 1.0).unwrap_or_else(|| {
                shelves.push(Vec2::new(0.0, bottom));
                bottom += size.y;
                shelves.len() - 1
            });
            let corner = shelves[shelf] + 0.5 * gap;
            shelves[shelf].x += size.x;
            (bottom <= 1.0 && size.x <= 1.0).then_some(corner)
        };
        sizes.iter().map(place).collect()
    };
    let (mut fits, mut too_large) = (0.0, sizes.iter().map(|size| size.x).fold(1e-20, f32::max).recip());
    for _ in 0..20 {
        let scale = f32::midpoint(fits, too_large);
        *(if shelve(scale).is_some() { &mut fits } else { &mut too_large }) = scale;
    }
    (fits, shelve(fits).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::raster::area;

    /// Five turns of a ramp, all of which faces up.
    fn thread() -> Vec<[Vertex; 3]> {
        let vertex = |step: u32, radius: f32| {
            let angle = step as f32 * std::f32::consts::TAU / 24.0;
            let position = (radius * Vec2::from_angle(angle)).extend(0.02 * angle);
            Vertex { position, normal: Vec3::Z, ..Vertex::default() }
        };
        let quad = |step: u32| {
            let [a, b, c, d] =
                [vertex(step, 0.5), vertex(step, 1.0), vertex(step + 1, 1.0), vertex(step + 1, 0.5)];
            [[a, b, c], [a, c, d]]
        };
        (0..120).flat_map(quad).collect()
    }

    #[test]
    fn no_triangle_is_mirrored_squeezed_or_under_another() {
        let torus = crate::mesh::shapes::torus(1.0);
        let corners = torus.indices.as_chunks::<3>().0.iter();
        let ring = corners.map(|corners| corners.map(|index| torus.vertices[index as usize])).collect();
        for triangles in [thread(), ring] {
            let uvs = unwrap(&triangles);
            let scale = |([a, b, c], uv): (&[Vertex; 3], &[Vec2; 3])| {
                // With v down, a triangle that is seen from the front winds the other way.
                (uv[2] - uv[0]).perp_dot(uv[1] - uv[0])
                    / (b.position - a.position).cross(c.position - a.position).length()
            };
            let scales = || triangles.iter().zip(&uvs).map(scale);
            assert!(scales().fold(f32::MAX, f32::min) > 0.6 * scales().fold(0.0, f32::max));
            assert!(uvs.iter().flatten().all(|uv| uv.min_element() > 0.0 && uv.max_element() < 1.0));
            assert!(uvs.iter().map(|&uv| area(uv)).sum::<f32>() > 0.2);
            for &[a, b, c] in uvs.iter().step_by(uvs.len() / 200) {
                let middle = (a + b + c) / 3.0;
                let holds = |uv: &&[Vec2; 3]| {
                    (0..3).all(|at| (middle - uv[at]).perp_dot(uv[(at + 1) % 3] - uv[at]) > 0.0)
                };
                assert_eq!(uvs.iter().filter(holds).count(), 1);
            }
        }
    }
}
