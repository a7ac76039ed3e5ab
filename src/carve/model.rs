//! A model as a base mesh, in its file's own coordinates. Each of its triangles is a facet.

use glam::{DVec3, Vec3};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};
use rustc_hash::FxHashMap;

use super::base::{BaseMesh, Cell, Facet, PageFrame, PageOnCell, open_edges, sorted_edges};
use super::triangulation::{Barycentric, area_normal, mix, sides, split_sides, undirected};
use crate::base::Partition;
use crate::engraving::Engraving;
use crate::mesh::{Mesh, NO_STRETCH, Vertex, fill_normals, nearest_on};
use crate::scene::Model;

/// Along open edges, points within this share of the model's radius are one.
const WELD: f64 = 1e-6;
/// Faces in the lowest plane are an underside if they cover this share of the model's footprint.
const LEAST_UNDERSIDE: f64 = 0.01;

type PointIndex = RTree<GeomWithData<[f64; 3], u32>>;

pub(super) fn base_mesh(engraving: &Engraving) -> BaseMesh {
    let (mesh, drawn, surface) = (engraving.mesh(), engraving.drawn_mesh(), engraving.surface());
    let radius = mesh.file.from_mesh.matrix3.x_axis.length();
    let (mut points, mut point_of) = weld(mesh, WELD * radius);
    let facet =
        |triangle: u32| Facet::new(mesh.corners(triangle).map(|index| point_of[index as usize]), &points);
    let facets = Vec::from_iter((0..mesh.triangle_count()).map(facet));
    let (directions, is_bare) =
        (directions(&facets, &points, radius), bare_facets(engraving, &facets, &points));
    let mut is_pinned = vec![true; points.len()];
    let mut midpoints = FxHashMap::default();
    for parents in surface.iter().flat_map(|surface| &surface.splits.parents) {
        let ends = undirected(parents.map(|parent| point_of[parent as usize]));
        point_of.push(*midpoints.entry(ends).or_insert_with(|| {
            points.push(points[ends[0] as usize].midpoint(points[ends[1] as usize]));
            points.len() as u32 - 1
        }));
    }
    is_pinned.resize(points.len(), false);

    let cell = |piece: u32| {
        let facet = surface.map_or(piece, |surface| surface.source(piece));
        let corners = drawn.corners(piece).map(|index| point_of[index as usize]);
        let own = facets[facet as usize].corners;
        let frame = Barycentric::new(own.map(|corner| points[corner as usize]));
        let direction = |corner: u32| mix(directions[facet as usize], frame.weights(points[corner as usize]));
        let pages = if is_bare[facet as usize] { Vec::new() } else { pages_on(engraving, piece) };
        // Welding leaves nothing of a triangle at a pole.
        sides(own).iter().all(|[start, end]| start != end).then(|| Cell {
            corners,
            facet,
            directions: corners.map(direction),
            pages,
        })
    };
    let pages = engraving
        .pages()
        .iter()
        .map(|page| PageFrame { px_from_uv: page.px_from_uv(), copies: page.uv_copies() });
    let mut base = BaseMesh {
        cells: (0..drawn.triangle_count()).filter_map(cell).collect(),
        points,
        is_pinned,
        facets,
        pages: pages.collect(),
        units_per_px: engraving.file_units_per_px(),
        is_negative: false,
    };
    close_t_junctions(&mut base, WELD * radius);
    base.is_negative = is_inside_out(engraving, &base);
    base
}

/// Whether the triangles are wound the wrong way, as far as a label's side or the enclosed volume tells.
fn is_inside_out(engraving: &Engraving, base: &BaseMesh) -> bool {
    if let Some(origin) = engraving.main_page().label().map(|label| label.origin) {
        return origin.normal.dot(engraving.drawn_mesh().facing(origin.triangle)) < 0.0;
    }
    let volumes = base.facets.iter().map(|facet| base.positions(facet.corners).map(|at| at - base.points[0]));
    volumes.map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() < 0.0
        && open_edges(&base.edges()).next().is_none()
}

/// The distinct points, and each vertex's. Only open edges are welded with a `tolerance`, so a closed model keeps
/// even its finest triangles.
fn weld(mesh: &Mesh, tolerance: f64) -> (Vec<DVec3>, Vec<u32>) {
    let (mut points, mut index_of) = (Vec::new(), FxHashMap::default());
    let point = |(index, vertex): (usize, &Vertex)| {
        let position = mesh.file_positions.get(index).copied();
        let position =
            position.unwrap_or_else(|| mesh.file.from_mesh.transform_point3(vertex.position.into()));
        // Adding zero turns -0 into 0.
        *index_of.entry((position + 0.0).to_array().map(f64::to_bits)).or_insert_with(|| {
            points.push(position + 0.0);
            points.len() as u32 - 1
        })
    };
    let point_of = Vec::from_iter(mesh.vertices.iter().enumerate().map(point));
    let triangles =
        mesh.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|index| point_of[index as usize]));
    let mut same = coinciding(&open_points(&sorted_edges(triangles), &points), points.len(), tolerance);
    (points, point_of.into_iter().map(|point| same.find(point as usize) as u32).collect())
}

fn coinciding(index: &PointIndex, count: usize, tolerance: f64) -> Partition {
    let mut same = Partition::new(count);
    for point in index {
        let near = index.locate_within_distance(*point.geom(), tolerance * tolerance);
        near.for_each(|other| same.unite(point.data as usize, other.data as usize));
    }
    same
}

fn open_points(edges: &[([u32; 2], u32)], points: &[DVec3]) -> PointIndex {
    let mut ends = Vec::from_iter(open_edges(edges).flat_map(|edge| edge.0));
    ends.sort_unstable();
    ends.dedup();
    RTree::bulk_load(
        ends.into_iter().map(|end| GeomWithData::new(points[end as usize].into(), end)).collect(),
    )
}

/// Splits each open edge at the open points on it. CAD programs close such gaps with triangles of no area, which
/// reading the model drops.
fn close_t_junctions(base: &mut BaseMesh, tolerance: f64) {
    let open = open_points(&base.edges(), &base.points);
    if open.size() == 0 {
        return;
    }
    // The two sides of a gap may have been halved at the same point.
    let mut same = coinciding(&open, base.points.len(), tolerance);
    base.cells
        .iter_mut()
        .for_each(|cell| cell.corners = cell.corners.map(|corner| same.find(corner as usize) as u32));
    base.cells.retain(|cell| sides(cell.corners).iter().all(|[start, end]| start != end));
    let edges = base.edges();
    let (index, mut along) = (open_points(&edges, &base.points), FxHashMap::default());
    for (_, side) in open_edges(&edges) {
        let corners = base.cells[side as usize / 3].corners;
        let [start, end] = sides(base.positions(corners))[side as usize % 3];
        let bounds =
            AABB::from_corners((start.min(end) - tolerance).into(), (start.max(end) + tolerance).into());
        let is_on_edge = |point: &u32| {
            let at = base.points[*point as usize];
            !corners.contains(point) && at.distance(nearest_on([start, end], at)) < tolerance
        };
        let mut points =
            Vec::from_iter(index.locate_in_envelope(bounds).map(|point| point.data).filter(is_on_edge));
        let distance = |point: &u32| base.points[*point as usize].distance(start);
        points.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        along.extend((!points.is_empty()).then_some((side, points)));
    }
    if along.is_empty() {
        return;
    }
    for (cell, index) in std::mem::take(&mut base.cells).into_iter().zip(0..) {
        let along = [0, 1, 2].map(|side| along.get(&(3 * index + side)).map_or(&[][..], Vec::as_slice));
        let frame = Barycentric::new(base.positions(cell.corners));
        split_sides(cell.corners, along, &mut |corners| {
            let weights = corners.map(|corner| frame.weights(base.points[corner as usize]));
            base.cells.push(if corners == cell.corners { cell.clone() } else { cell.part(corners, weights) });
        });
    }
}

/// For each corner of each facet: the smooth normal, as long as lifts the facets around it by 1. The file's own
/// normals play no part, since they may be anything.
fn directions(facets: &[Facet], points: &[DVec3], radius: f64) -> Vec<[DVec3; 3]> {
    let origin = points[0];
    let vertex = |corner: u32| Vertex {
        position: ((points[corner as usize] - origin) / radius).as_vec3(),
        ..Vertex::default()
    };
    let mut triangles = Vec::from_iter(facets.iter().map(|facet| facet.corners.map(vertex)));
    fill_normals(&mut triangles);
    let key = |corner: u32, normal: Vec3| (corner, normal.to_array().map(f32::to_bits));
    let mut rises: FxHashMap<_, (f64, f64)> = FxHashMap::default();
    for (facet, triangle) in facets.iter().zip(&triangles) {
        for (&corner, vertex) in facet.corners.iter().zip(triangle) {
            let (sum, weight) = rises.entry(key(corner, vertex.normal)).or_default();
            (*sum, *weight) =
                (*sum + facet.width * facet.normal.dot(vertex.normal.into()), *weight + facet.width);
        }
    }
    let directions = facets.iter().zip(&triangles).map(|(facet, triangle)| {
        [0, 1, 2].map(|rank| {
            let (sum, weight) = rises[&key(facet.corners[rank], triangle[rank].normal)];
            triangle[rank].normal.as_dvec3() / (sum / weight).max(0.5)
        })
    });
    directions.collect()
}

/// For each facet, whether it stays as it is: a blank part's, or a flat underside's that no label is placed on.
fn bare_facets(engraving: &Engraving, facets: &[Facet], points: &[DVec3]) -> Vec<bool> {
    let (mesh, mut is_bare) = (engraving.mesh(), vec![false; facets.len()]);
    for part in mesh.parts.iter().filter(|part| part.is_blank) {
        is_bare[part.indices.start as usize / 3..part.indices.end as usize / 3].fill(true);
    }
    let (low, high) =
        points.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &at| (low.min(at), high.max(at)));
    let (up, size) = (if mesh.file.is_z_up { 2 } else { 1 }, high - low);
    let is_lowest = |at: DVec3| at[up] - low[up] < 1e-5 * size.length();
    let corners = |facet: &Facet| facet.corners.map(|corner| points[corner as usize]);
    let is_under = |facet: &Facet| facet.normal[up] < -0.99 && corners(facet).into_iter().all(is_lowest);
    let area: f64 = facets
        .iter()
        .filter(|facet| is_under(facet))
        .map(|facet| 0.5 * area_normal(corners(facet)).length())
        .sum();
    let labels = engraving.pages().iter().filter_map(|page| Some((page.label()?, engraving.surface()?)));
    let mut labelled = labels.map(|(label, surface)| &facets[surface.source(label.origin.triangle) as usize]);
    if matches!(engraving.scene().model, Model::File(_))
        && size[up] > 1e-5 * size.length()
        && area > LEAST_UNDERSIDE * size.element_product() / size[up]
        && !labelled.any(is_under)
    {
        is_bare.iter_mut().zip(facets).for_each(|(is_bare, facet)| *is_bare |= is_under(facet));
    }
    is_bare
}

/// The pages that lie on a triangle of the drawn mesh.
fn pages_on(engraving: &Engraving, piece: u32) -> Vec<PageOnCell> {
    let pages = engraving.pages().iter().zip(0..).filter_map(|(placed, page)| {
        let corners = match placed.chart() {
            Some(chart) => {
                chart.triangle(chart.pieces.binary_search(&piece).ok()?).map(|at| (at.page_uv, at.stretch))
            }
            None => engraving.drawn_mesh().triangle(piece).map(|at| (at.uv, NO_STRETCH)),
        };
        Some(PageOnCell {
            page,
            uvs: corners.map(|at| at.0.into()),
            stretches: corners.map(|at| at.1.into()),
        })
    });
    pages.collect()
}
