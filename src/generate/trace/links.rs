//! Equality constraints that pin a snake's end to a node of another snake.

use glam::Vec2;

use super::label_grid::NodeId;
use super::merge::radius_px;
use super::polyline::SPACING_PX;
use super::ridges::Ridges;
use super::snake::Snake;
use super::vertex_index::VertexIndex;

/// The step of the Lagrange multipliers. It is stable with up to about four links on one node.
const MULTIPLIER_STEP: f32 = 0.6;

pub(super) struct Link {
    end: NodeId,
    target: NodeId,
    multiplier: Vec2,
}

/// Links each end that touches a snake, as ends do after a split, to that snake's nearest node.
pub(super) fn find(snakes: &[Snake], ridges: &Ridges) -> Vec<Link> {
    let vertices = VertexIndex::new(snakes.iter().map(|snake| snake.points.as_slice()));
    let mut links: Vec<Link> = Vec::new();
    for (index, snake) in snakes.iter().enumerate() {
        for node in [0, snake.points.len() - 1] {
            let (end, at) = (NodeId { snake: index, node }, snake.points[node]);
            let reach_px = radius_px(ridges.sigma_px(at)) + 0.5 * SPACING_PX;
            let nearest = vertices
                .near(at, reach_px)
                .filter(|vertex| {
                    vertex.line != index || vertex.index.abs_diff(node) as f32 * SPACING_PX > 3.0 * reach_px
                })
                .min_by(|one, other| one.at.distance_squared(at).total_cmp(&other.at.distance_squared(at)));
            let Some(target) = nearest.map(|vertex| NodeId { snake: vertex.line, node: vertex.index }) else {
                continue;
            };
            // Two ends that choose each other need one link.
            let reverse = links.binary_search_by_key(&target, |link| link.end);
            if !reverse.is_ok_and(|found| links[found].target == end) {
                links.push(Link { end, target, multiplier: Vec2::ZERO });
            }
        }
    }
    links
}

/// Parilov 2009, equation 1.15, and then the term -W Lambda of 1.14 for each snake. The multipliers
/// grow with W^T X; the thesis prints the opposite sign, which drives linked nodes apart.
pub(super) fn pulls(links: &mut [Link], snakes: &[Snake]) -> Vec<Vec<(usize, Vec2)>> {
    let mut pulls = vec![Vec::new(); snakes.len()];
    for link in links {
        let [end, target] = [link.end, link.target].map(|id| snakes[id.snake].points[id.node]);
        link.multiplier += MULTIPLIER_STEP * (end - target);
        // The augmented Lagrangian's term (Hestenes 1969) damps the multiplier's oscillation.
        let pull = link.multiplier + 0.5 * MULTIPLIER_STEP * (end - target);
        pulls[link.end.snake].push((link.end.node, -pull));
        pulls[link.target.snake].push((link.target.node, pull));
    }
    pulls
}

/// The snakes' points, with each linked end snapped onto its target.
pub(super) fn close(links: &[Link], snakes: Vec<Snake>) -> Vec<Vec<Vec2>> {
    let mut lines: Vec<Vec<Vec2>> = snakes.into_iter().map(|snake| snake.points).collect();
    // Two passes, because a target may itself be a linked end that moves in the first.
    for link in links.iter().chain(links.iter().rev()) {
        lines[link.end.snake][link.end.node] = lines[link.target.snake][link.target.node];
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn linked_nodes_meet_although_forces_pull_them_apart() {
        let stem = |direction: Vec2| Snake::straight(13.0 * direction, direction, 10.0);
        let mut snakes = vec![Snake::straight(Vec2::ZERO, Vec2::X, 10.0), stem(Vec2::Y), stem(-Vec2::Y)];
        let rest = snakes.clone();
        let target = NodeId { snake: 0, node: 5 };
        let mut links =
            [1, 2].map(|snake| Link { end: NodeId { snake, node: 0 }, target, multiplier: Vec2::ZERO });
        for _ in 0..200 {
            for (index, pulls) in pulls(&mut links, &snakes).into_iter().enumerate() {
                let nodes = rest[index].points.iter().zip(&snakes[index].points);
                let mut forces: Vec<Vec2> = nodes.map(|(rest_point, at)| 0.3 * (rest_point - at)).collect();
                pulls.into_iter().for_each(|(node, pull)| forces[node] += pull);
                snakes[index].advance(forces, &[1.0; 11]);
            }
        }
        for snake in &snakes[1..] {
            let gap_px = snake.points[0].distance(snakes[0].points[5]);
            assert!(gap_px < 1e-3, "{gap_px} px");
        }
    }
}
