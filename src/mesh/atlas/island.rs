//! Cuts a surface into islands that bend little, and flattens each with its margin.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DQuat, DVec2, DVec3};
use rayon::prelude::*;

use super::{MAX_SPAN, Node, Placed};
use crate::Progress;
use crate::mesh::flatten::{Facet, Flattening, Patch};
use crate::mesh::nearest_on;
use crate::mesh::raster::bounds;
use crate::mesh::surface::Surface;
use crate::mesh::unwrap::covers_itself;

/// Each island faces one of this many ways, and no direction is more than 22 degrees from all of them.
const AXES: u32 = 56;
/// It takes triangles that face within 24 degrees of its axis, so that flattening stretches it by about 1%.
const CONE_COSINE: f64 = 0.913;
/// If their shading normals do, they may lean by 55 degrees, so that the noise of a scan does not break it up.
const NOISE_COSINE: f64 = 0.57;

pub(super) struct Island {
    pub nodes: Vec<Node>,
    /// Its own, and then those of its margin.
    pub triangles: Vec<Placed>,
}

/// Triangles in the order that they were reached, each with the index of the one before it and their common
/// edge's first corner in that one.
type Members = Vec<(u32, usize, usize)>;

impl Island {
    /// Islands that hold each of these `triangles` once, if it has an area.
    pub fn all(surface: &Surface, triangles: &[u32], reach: f64, progress: &Progress) -> Vec<Self> {
        let flatten = |(axis, mut members): (DVec3, Members)| {
            let mut rest = Vec::new();
            while !progress.is_cancelled() {
                let island = Self::new(surface, axis, &members, reach);
                // As a screw's thread does. The earlier half of the members is still in one piece.
                if members.len() > 1 && island.covers_itself() {
                    rest.extend(members.split_off(members.len() / 2).into_iter().map(|member| member.0));
                } else {
                    let others =
                        if rest.is_empty() { Vec::new() } else { Self::all(surface, &rest, reach, progress) };
                    return Vec::from_iter([island].into_iter().chain(others));
                }
            }
            Vec::new()
        };
        grow(surface, triangles).into_par_iter().flat_map_iter(flatten).collect()
    }

    fn new(surface: &Surface, axis: DVec3, members: &Members, reach: f64) -> Self {
        let (mut patch, right) = (Patch::new(surface), axis.any_orthonormal_vector());
        for &(triangle, parent, corner) in members {
            let normal = surface.mesh.facing(triangle);
            let facet = Facet::new(triangle, normal, DQuat::from_rotation_arc(axis, normal) * right);
            let pinned = |before: &Facet| {
                let (middle, ..) = patch.edge(before.triangle, corner);
                facet.pinned(middle, before.flat(middle))
            };
            let facet = patch
                .facets
                .get(parent)
                .map_or_else(|| facet.pinned(surface.mesh.positions(triangle)[0], DVec2::ZERO), pinned);
            patch.push(facet, parent);
        }
        // A curve's shape at a point depends on the next two points.
        let distances = add_margin(&mut patch, reach + 1.5 * MAX_SPAN);
        let is_near = |facet: usize| distances[facet].iter().any(|&distance| distance < reach);
        let mut flattening = Flattening::join(&patch, is_near);
        flattening.relax();

        let node = |&point: &DVec2| Node { point: point * DVec2::new(1.0, -1.0), distance: f64::MAX };
        let (mut nodes, mut triangles) = (Vec::from_iter(flattening.points.iter().map(node)), Vec::new());
        for (index, (facet, corners)) in patch.facets.iter().zip(flattening.nodes).enumerate() {
            for (corner, distance) in corners.into_iter().zip(distances[index]) {
                nodes[corner as usize].distance = distance.min(nodes[corner as usize].distance);
            }
            triangles.push(Placed {
                triangle: facet.triangle,
                is_margin: index >= members.len(),
                island: 0,
                nodes: corners,
            });
        }
        Self { nodes, triangles }
    }

    fn covers_itself(&self) -> bool {
        let own = self.triangles.iter().filter(|placed| !placed.is_margin);
        let flat = Vec::from_iter(
            own.map(|placed| placed.nodes.map(|node| self.nodes[node as usize].point.as_vec2())),
        );
        let (low, high) = bounds(flat.iter().flatten().copied());
        covers_itself(flat.iter().map(|corners| corners.map(|corner| (corner - low) / (high - low))))
    }
}

/// Each island's axis and members. Those triangles start first that face most nearly along an axis.
fn grow(surface: &Surface, triangles: &[u32]) -> Vec<(DVec3, Members)> {
    let mesh = &surface.mesh;
    // A Fibonacci lattice.
    let axes = Vec::from_iter((0..AXES).map(|index| {
        let height = (2.0 * f64::from(index) + 1.0) / f64::from(AXES) - 1.0;
        (DVec2::from_angle(2.399_963 * f64::from(index)) * (1.0 - height * height).sqrt()).extend(height)
    }));
    let seed = |&triangle: &u32| {
        let normal = mesh.facing(triangle);
        // The bits of positive floats sort as the floats do.
        let closest = axes.iter().map(|axis| (1.0 + axis.dot(normal) as f32).to_bits()).zip(0_u32..).max()?;
        (normal != DVec3::ZERO && surface.has_area(triangle)).then_some((Reverse(closest), triangle))
    };
    let mut seeds: Vec<_> = triangles.par_iter().filter_map(seed).collect();
    seeds.par_sort_unstable();
    let mut is_free = vec![false; mesh.triangle_count() as usize];
    seeds.iter().for_each(|seed| is_free[seed.1 as usize] = true);

    let mut islands = Vec::new();
    for (Reverse((_, axis)), seed) in seeds {
        if !std::mem::take(&mut is_free[seed as usize]) {
            continue;
        }
        let (axis, mut members, mut next) = (axes[axis as usize], vec![(seed, 0, 0)], 0);
        let fits = |triangle: u32| {
            let shading = || {
                mesh.triangle(triangle)
                    .iter()
                    .map(|vertex| vertex.normal.as_dvec3())
                    .sum::<DVec3>()
                    .normalize()
            };
            let cosine = mesh.facing(triangle).dot(axis);
            cosine > CONE_COSINE || (cosine > NOISE_COSINE && shading().dot(axis) > CONE_COSINE)
        };
        while let Some(&(member, ..)) = members.get(next) {
            for corner in 0..3 {
                let other = surface.neighbour(member, corner).filter(|other| !other.is_flipped);
                if let Some(other) =
                    other.map(|other| other.triangle).filter(|&other| is_free[other as usize] && fits(other))
                {
                    is_free[other as usize] = false;
                    members.push((other, next, corner));
                }
            }
            next += 1;
        }
        islands.push((axis, members));
    }
    islands
}

/// Unfolds the triangles within `width` of a patch, the nearest first. Returns how far each corner of each facet
/// lies from the edge of the patch by which it was reached.
fn add_margin(patch: &mut Patch, width: f64) -> Vec<[f64; 3]> {
    let surface = patch.surface;
    let mut distances = vec![[0.0; 3]; patch.facets.len()];
    // For each facet of the margin, that edge.
    let (mut borders, own_count) = (Vec::<[DVec3; 2]>::new(), patch.facets.len());
    let flat_edge = |patch: &Patch, facet: usize, corner: usize| {
        let flat = patch.flat(&patch.facets[facet]);
        [flat[corner], flat[(corner + 1) % 3]].map(|point| point.extend(0.0))
    };
    let to_edge = |edge: [DVec3; 2], point: DVec3| nearest_on(edge, point).distance(point);
    let (mut queue, mut next) = (BinaryHeap::new(), 0);
    loop {
        for (facet, corner) in
            (next..patch.facets.len()).flat_map(|facet| (0..3).map(move |corner| (facet, corner)))
        {
            let other = surface.neighbour(patch.facets[facet].triangle, corner);
            if other.is_some_and(|other| patch.index_of(other.triangle).is_none()) {
                let gap = facet.checked_sub(own_count).map_or(0.0, |index| {
                    let (edge, border) = (flat_edge(patch, facet, corner), borders[index]);
                    let gaps = edge
                        .map(|end| to_edge(border, end))
                        .into_iter()
                        .chain(border.map(|end| to_edge(edge, end)));
                    gaps.fold(f64::MAX, f64::min)
                });
                queue.extend((gap < width).then_some(Reverse(((gap as f32).to_bits(), facet, corner))));
            }
        }
        next = patch.facets.len();
        let Some(Reverse((_, parent, corner))) = queue.pop() else { return distances };
        let Some(facet) = patch.unfolded_neighbour(parent, corner) else { continue };
        let border = parent
            .checked_sub(own_count)
            .map_or_else(|| flat_edge(patch, parent, corner), |index| borders[index]);
        distances.push(patch.flat(&facet).map(|point| to_edge(border, point.extend(0.0))));
        borders.push(border);
        patch.push(facet, parent);
    }
}
