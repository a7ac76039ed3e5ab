//! Inserts a shared point wherever two lines cross, which makes their graph planar.

use glam::Vec2;
use rayon::prelude::*;

use super::vertex_index::VertexIndex;

pub(super) fn insert(lines: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    let vertices = VertexIndex::new(lines.iter().map(Vec::as_slice));
    let segment = |line: usize, index: usize| Some([lines[line][index], *lines[line].get(index + 1)?]);
    let found_by = |(line, points): (usize, &Vec<Vec2>)| {
        let mut found = Vec::new();
        for (index, &one) in points.array_windows::<2>().enumerate() {
            // Only the longer segment of a pair searches. The other then starts within 1.5 lengths of its
            // middle.
            let rank = (one[0].distance_squared(one[1]), line, index);
            for vertex in vertices.near(one[0].midpoint(one[1]), 1.5 * rank.0.sqrt()) {
                let Some(other) = segment(vertex.line, vertex.index) else { continue };
                if (other[0].distance_squared(other[1]), vertex.line, vertex.index) < rank
                    && let Some([share, other_share]) = crossing(one, other)
                {
                    let point = one[0].lerp(one[1], share as f32);
                    found.push((line, (index, share, point)));
                    found.push((vertex.line, (vertex.index, other_share, point)));
                }
            }
        }
        found
    };
    // For each line, its crossings: the segment, the parameter along it, and the point.
    let mut cuts: Vec<Vec<(usize, f64, Vec2)>> = vec![Vec::new(); lines.len()];
    let found: Vec<_> = lines.par_iter().enumerate().map(found_by).collect();
    found.into_iter().flatten().for_each(|(line, cut)| cuts[line].push(cut));
    let cut = |(mut points, mut cuts): (Vec<Vec2>, Vec<(usize, f64, Vec2)>)| {
        cuts.sort_by(|one, other| other.0.cmp(&one.0).then(other.1.total_cmp(&one.1)));
        cuts.into_iter().for_each(|(index, _, point)| points.insert(index + 1, point));
        points
    };
    lines.into_iter().zip(cuts).map(cut).collect()
}

/// How far along each of two segments they cross. Segments that share an end do not.
fn crossing(one: [Vec2; 2], other: [Vec2; 2]) -> Option<[f64; 2]> {
    if one.iter().any(|end| other.contains(end)) {
        return None;
    }
    let ([a, b], [c, d]) = (one.map(|end| end.as_dvec2()), other.map(|end| end.as_dvec2()));
    let turn = (b - a).perp_dot(d - c);
    let shares = [(c - a).perp_dot(d - c) / turn, (c - a).perp_dot(b - a) / turn];
    shares.iter().all(|share| (0.0..=1.0).contains(share)).then_some(shares)
}
