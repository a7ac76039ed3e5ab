//! The page as a plate, in millimetres with Z up. Its top is one facet, and walls and an underside close it.

use glam::{BVec2, DAffine2, DVec2, DVec3};
use kurbo::Size;
use rustc_hash::FxHashMap;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use super::base::{BaseMesh, Cell, Facet, PageFrame, PageOnCell, open_edges, sorted_edges};
use super::options::PlateRequest;
use super::outline::Outline;
use super::triangulation::{Face, Node, Triangulation, sides};
use crate::base::{Length, PX_PER_MM};
use crate::engraving::Engraving;
use crate::map::stack::Stack;
use crate::mesh::NO_STRETCH;
use crate::{Error, Progress, Result, Setting};

/// The facet of the top. The walls and the underside have the next two.
pub(super) const TOP: u32 = 0;
const MAX_MM: f64 = 1e5;
/// Cells are about this many widths of a cut across, within the counts below along the longer side.
const CELL_WIDTHS: f64 = 24.0;
const CELL_COUNTS: [f64; 2] = [2.0, 128.0];
/// The least that is left around a hole.
const LUG_MM: f64 = 1.5;

/// A plate's size, and with it the meaning of its lengths.
#[derive(Clone, Copy)]
pub(super) struct PlateScale {
    pub mm_per_px: f64,
    page: Size,
}

impl PlateScale {
    pub fn new(request: &PlateRequest, page: Size) -> Result<Self> {
        let own = Self { mm_per_px: PX_PER_MM.recip(), page };
        request.size.map_or(Ok(own), |size| {
            Ok(Self { mm_per_px: own.positive_mm(size, Setting::PlateSize)? / page.max_side(), page })
        })
    }

    pub fn positive_mm(&self, length: Length, setting: Setting) -> Result<f64> {
        positive_mm(length, length.to_px(self.page * self.mm_per_px * PX_PER_MM) / PX_PER_MM, setting)
    }

    /// Zero for none.
    fn px(&self, length: Option<Length>, setting: Setting) -> Result<f64> {
        let given = length.filter(|length| length.to_px(self.page) != 0.0);
        given.map_or(Ok(0.0), |length| Ok(self.positive_mm(length, setting)? / self.mm_per_px))
    }
}

/// Refuses a `length` that comes to `mm` if that is out of range.
pub(super) fn positive_mm(length: Length, mm: f64, setting: Setting) -> Result<f64> {
    let fault =
        || Error::Invalid(format!("{length} is out of range; use a {setting} above zero, up to {MAX_MM}mm"));
    (mm > 0.0 && mm <= MAX_MM).then_some(mm).ok_or_else(fault)
}

/// The top at z = 0, with the least x and y at zero too.
pub(super) fn base_mesh(
    engraving: &Engraving,
    stack: &Stack,
    request: &PlateRequest,
    deviation_mm: f64,
    progress: &Progress,
) -> Result<BaseMesh> {
    let (page, form) = (engraving.page(), request.form);
    let scale = PlateScale::new(request, page)?;
    let hole = 0.5 * scale.px(form.hole, Setting::Hole)?;
    let outline = Outline {
        shape: form.shape,
        margin: scale.px(Some(form.margin_or_default()), Setting::Margin)?,
        corner_radius: scale.px(form.corner_radius, Setting::CornerRadius)?,
        hole: (hole > 0.0).then(|| [hole, hole + hole.max(LUG_MM / scale.mm_per_px)]),
        tolerance: (deviation_mm / scale.mm_per_px).clamp(1e-6 * page.max_side(), 2e-4 * page.max_side()),
    };
    let mut polygons = outline.polygons(engraving, stack, progress)?;
    let step = scale.mm_per_px * DVec2::new(if form.mirror { -1.0 } else { 1.0 }, -1.0);
    let scaled = || polygons.iter().flatten().map(|&point| step * point);
    let low = scaled().fold(DVec2::MAX, DVec2::min);
    let size = scaled().fold(DVec2::MIN, DVec2::max) - low;
    polygons.iter_mut().flatten().for_each(|point| *point = step * *point - low);

    let narrowest_mm =
        stack.cuts().map(|cut| cut.section.width_px * scale.mm_per_px).fold(f64::MAX, f64::min);
    let count = (size.max_element() / (CELL_WIDTHS * narrowest_mm)).clamp(CELL_COUNTS[0], CELL_COUNTS[1]);
    let counts = (size / size.max_element() * count).ceil();
    let (mut points, mut is_pinned, mut borders) = (Vec::new(), Vec::new(), Vec::new());
    for polygon in &polygons {
        let first = points.len() as u32;
        for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let parts = ((to - from).abs() / size * counts).max_element().round().max(1.0) as u32;
            points.extend((0..parts).map(|part| from + (to - from) * (f64::from(part) / f64::from(parts))));
            is_pinned.extend((0..parts).map(|part| part == 0));
        }
        let end = points.len() as u32;
        borders.extend((first..end).map(|point| [point, if point + 1 < end { point + 1 } else { first }]));
    }
    // Off the page's round numbers, along which curves often run.
    let lattice =
        (1..counts.y as u32).flat_map(|y| (1..counts.x as u32).map(move |x| DVec2::new(x.into(), y.into())));
    let lattice = lattice.map(|at| (at + DVec2::new(0.0137, 0.0091)) * size / counts);
    let clearance = 0.4 * (size / counts).min_element();
    let inner =
        Vec::from_iter(lattice.filter(|at| points.iter().all(|point| point.distance(*at) > clearance)));
    points.extend(inner);
    is_pinned.resize(points.len(), false);

    let uv = |corner: u32| (points[corner as usize] + low) / step / DVec2::new(page.width, page.height);
    let cell = |corners: [u32; 3]| Cell {
        corners,
        facet: TOP,
        directions: [DVec3::Z; 3],
        pages: vec![PageOnCell { page: 0, uvs: corners.map(uv), stretches: [NO_STRETCH.into(); 3] }],
    };
    let cells = Vec::from_iter(fill(&points, &borders)?.into_iter().map(cell));
    Ok(BaseMesh {
        facets: vec![Facet { corners: cells[0].corners, normal: DVec3::Z, width: f64::MAX }],
        cells,
        points: points.iter().map(|point| point.extend(0.0)).collect(),
        is_pinned,
        pages: vec![PageFrame {
            px_from_uv: DAffine2::from_scale(DVec2::new(page.width, page.height)),
            copies: BVec2::FALSE,
        }],
        units_per_px: scale.mm_per_px,
        is_negative: form.negative,
    })
}

/// The constrained Delaunay triangles within loops of `borders`, wound anticlockwise.
fn fill(points: &[DVec2], borders: &[[u32; 2]]) -> Result<Vec<[u32; 3]>> {
    let vertices = points.iter().map(|point| spade::mitigate_underflow(Point2::new(point.x, point.y)));
    let edges = borders.iter().map(|edge| edge.map(|end| end as usize)).collect();
    let mut has_crossing = false;
    let plane =
        ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(vertices.collect(), edges, |_| {
            has_crossing = true
        });
    let fault =
        || Error::Invalid(format!("the plate's outline touches itself; use another {}", Setting::Margin));
    let plane =
        plane.ok().filter(|plane| !has_crossing && plane.num_vertices() == points.len()).ok_or_else(fault)?;
    // From the outside in, each border that is crossed changes the side.
    let mut is_inside = vec![None; plane.num_all_faces()];
    let mut waiting = Vec::from_iter(plane.convex_hull().map(|edge| (edge.rev(), false)));
    while let Some((edge, comes_from_inside)) = waiting.pop() {
        if let (Some(face), side @ None) = (edge.face().as_inner(), &mut is_inside[edge.face().index()]) {
            let own = *side.insert(comes_from_inside != edge.is_constraint_edge());
            waiting.extend(face.adjacent_edges().map(|edge| (edge.rev(), own)));
        }
    }
    let inside = plane.inner_faces().filter(|face| is_inside[face.index()] == Some(true));
    let faces = Vec::from_iter(inside.map(|face| face.vertices().map(|vertex| vertex.index() as u32)));
    (!faces.is_empty()).then_some(faces).ok_or_else(fault)
}

/// Adds walls and an underside at the height `floor`.
pub(super) fn close(top: &mut Triangulation, floor: f64) -> Result<()> {
    let edges = sorted_edges(top.faces.iter().map(|face| face.corners));
    let rim = Vec::from_iter(
        open_edges(&edges).map(|(_, side)| sides(top.faces[side as usize / 3].corners)[side as usize % 3]),
    );
    let rank_of: FxHashMap<u32, u32> = rim.iter().map(|edge| edge[0]).zip(0..).collect();
    let first = top.nodes.len() as u32;
    let points = Vec::from_iter(rim.iter().map(|edge| top.nodes[edge[0] as usize].base.truncate()));
    top.nodes.extend(points.iter().map(|at| Node::bare(at.extend(floor), true)));
    let borders = Vec::from_iter(rim.iter().map(|edge| edge.map(|end| rank_of[&end])));
    let mut add =
        |corners: [u32; 3], facet: u32| top.faces.push(Face { corners, facet, samples: Vec::new() });
    for (&[from, to], &[under_from, under_to]) in rim.iter().zip(&borders) {
        add([from, first + under_from, first + under_to], TOP + 1);
        add([from, first + under_to, to], TOP + 1);
    }
    fill(&points, &borders)?
        .into_iter()
        .for_each(|[a, b, c]| add([first + a, first + c, first + b], TOP + 2));
    Ok(())
}
