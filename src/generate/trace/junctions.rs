//! Merges junctions that are one, and puts each where its arms point.
//!
//! Within a junction the lines blur into each other, and snakes bend towards the blot. Just outside it
//! they are true, so it is from there that the arms are carried in straight.

use glam::{Mat2, Vec2};
use rayon::prelude::*;

use super::plane::quantile;
use super::polyline::{self, point_at, resampled};
use super::ridges::Ridges;
use super::web::{Arm, Web};

/// A junction's blot reaches so many px and so many deviations of its widest arm.
const BLOT_PX: f32 = 1.0;
const BLOT_SIGMAS: f32 = 2.2;
/// Junctions within this many blot radii are always one.
const CLOSE_BLOTS: f32 = 1.2;
/// Up to this many they are one if all arms point at one place, as where lines cross at a small angle.
const CROSSING_BLOTS: f32 = 4.0;
/// How far an arm may miss that place, in blot radii.
const MISS_BLOTS: f32 = 0.22;
/// Each round merges a junction with one other.
const MAX_ROUNDS: usize = 3;

pub(super) fn blot_radius_px(sigma_px: f32) -> f32 {
    BLOT_PX + BLOT_SIGMAS * sigma_px
}

fn radius_at(web: &Web, node: usize, ridges: &Ridges) -> f32 {
    // The blot itself passes for a wide line, so each arm's scale is a median from well beyond it.
    let count = 12 + 5 * ridges.sigma_px(web.position(node)) as usize;
    let sigma_px = |&arm: &Arm| {
        let sigmas = web.outwards(arm).into_iter().take(count).map(|point| ridges.sigma_px(point));
        quantile(&mut sigmas.collect::<Vec<f32>>(), 0.4)
    };
    blot_radius_px(web.nodes[node].iter().map(sigma_px).fold(0.0, f32::max))
}

/// Where the arms' lines come nearest to meeting, by least squares, and the most that one misses by.
fn meeting_point(web: &Web, arms: &[Arm], near: Vec2, radius_px: f32) -> (Vec2, f32) {
    /// Holds the point near where it was, along arms that are almost parallel.
    const INERTIA: f32 = 0.05;
    let line_of = |&arm: &Arm| {
        let points = web.outwards(arm);
        let from_px = radius_px.min(0.4 * polyline::length(&points));
        let [from, to] = [from_px, from_px + 3.0 + radius_px].map(|distance| point_at(&points, distance));
        (from - near, (to - from).normalize_or_zero().perp())
    };
    let lines: Vec<(Vec2, Vec2)> = arms.iter().map(line_of).collect();
    let (mut matrix, mut side) = (INERTIA * Mat2::IDENTITY, Vec2::ZERO);
    for &(through, normal) in &lines {
        matrix += Mat2::from_cols(normal.x * normal, normal.y * normal);
        side += normal.dot(through) * normal;
    }
    let offset = (matrix.inverse() * side).clamp_length_max(radius_px);
    let misses = lines.iter().map(|(through, normal)| normal.dot(offset - through).abs());
    ((near + offset), misses.fold(0.0, f32::max))
}

/// Runs each chain straight to its nodes' new places, from the radius given with each.
fn move_nodes(web: Web, moves: &[Option<(Vec2, f32)>], is_dropped: &[bool]) -> Vec<Vec<Vec2>> {
    let chains = web.chains.into_iter().zip(is_dropped).filter(|chain| !chain.1);
    let moved = |(chain, _): (super::web::Chain, _)| {
        let (mut points, length_px) = (chain.points.clone(), polyline::length(&chain.points));
        for node in chain.nodes {
            if let Some((place, radius_px)) = moves[node] {
                let (old, radius_px) = (points[0], radius_px.min(0.4 * length_px));
                let outside = (1..points.len() - 1).find(|&index| points[index].distance(old) >= radius_px);
                points.splice(..outside.unwrap_or(1), [place]);
            }
            points.reverse();
        }
        resampled(&points)
    };
    chains.map(moved).collect()
}

pub(super) fn merge_close(mut web: Web, ridges: &Ridges) -> Web {
    for _ in 0..MAX_ROUNDS {
        let is_inner = |&index: &usize| {
            let chain = &web.chains[index];
            chain.nodes[0] != chain.nodes[1] && web.degrees(chain).iter().all(|&degree| degree > 2)
        };
        let inner = (0..web.chains.len()).filter(is_inner);
        let mut inner: Vec<(f32, usize)> =
            inner.map(|index| (polyline::length(&web.chains[index].points), index)).collect();
        inner.sort_by(|one, other| one.0.total_cmp(&other.0));
        let radii_px: Vec<f32> =
            (0..web.nodes.len()).into_par_iter().map(|node| radius_at(&web, node, ridges)).collect();
        let (mut moves, mut is_dropped) = (vec![None; web.nodes.len()], vec![false; web.chains.len()]);
        for (length_px, index) in inner {
            let (chain, nodes) = (&web.chains[index], web.chains[index].nodes);
            let radius_px = radii_px[nodes[0]].max(radii_px[nodes[1]]);
            if length_px > CROSSING_BLOTS * radius_px || nodes.iter().any(|&node| moves[node].is_some()) {
                continue;
            }
            let middle = point_at(&chain.points, 0.5 * length_px);
            let arms = nodes.iter().flat_map(|&node| &web.nodes[node]).filter(|arm| arm.chain != index);
            let miss_px = meeting_point(&web, &arms.copied().collect::<Vec<Arm>>(), middle, radius_px).1;
            if length_px <= CLOSE_BLOTS * radius_px
                || (web.degrees(chain) == [3, 3] && miss_px <= MISS_BLOTS * radius_px)
            {
                nodes.into_iter().for_each(|node| moves[node] = Some((middle, 0.7 * radius_px)));
                is_dropped[index] = true;
            }
        }
        if !is_dropped.contains(&true) {
            break;
        }
        web = Web::new(move_nodes(web, &moves, &is_dropped));
    }
    web
}

/// The web's lines, with each junction where its arms point.
pub(super) fn aimed(web: Web, ridges: &Ridges) -> Vec<Vec<Vec2>> {
    let aim = |(node, arms): (usize, &Vec<Arm>)| {
        (arms.len() > 2).then(|| {
            let radius_px = radius_at(&web, node, ridges);
            (meeting_point(&web, arms, web.position(node), radius_px).0, radius_px)
        })
    };
    let moves: Vec<_> = web.nodes.iter().enumerate().map(aim).collect();
    let is_dropped = vec![false; web.chains.len()];
    move_nodes(web, &moves, &is_dropped)
}
