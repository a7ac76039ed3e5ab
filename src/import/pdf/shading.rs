//! A shading as one colour over the area that it paints. The curves depend on nothing more.

use glam::Vec3;
use hayro_interpret::pattern::ShadingPattern;
use hayro_interpret::shading::{Shading, ShadingFunction, ShadingType};
use kurbo::{BezPath, Circle, Point, Rect, Shape, Vec2};

/// Along each axis of a function's domain.
const SAMPLES: usize = 32;

/// Where a shading paints.
pub(super) enum Extent {
    Everywhere,
    /// Under the non-zero rule.
    Within(BezPath),
    /// The cone between two circles of which neither holds the other.
    Cone,
}

/// In sRGB, or `None` if the shading paints nothing.
pub(super) fn mean_colour(shading: &Shading) -> Option<[u8; 3]> {
    let steps = |from: f32, to: f32| {
        (0..SAMPLES).map(move |i| from + (to - from) * (i as f32 + 0.5) / SAMPLES as f32)
    };
    let (inputs, function): (Vec<Vec<f32>>, Option<&ShadingFunction>) = match &*shading.shading_type {
        ShadingType::FunctionBased { domain: [x0, x1, y0, y1], function, .. } => {
            (steps(*x0, *x1).flat_map(|x| steps(*y0, *y1).map(move |y| vec![x, y])).collect(), Some(function))
        }
        ShadingType::RadialAxial { domain, function, .. } => {
            (steps(domain[0], domain[1]).map(|t| vec![t]).collect(), Some(function))
        }
        ShadingType::TriangleMesh { triangles, function } => {
            let corners = triangles.iter().flat_map(|it| [&it.p0, &it.p1, &it.p2]);
            (corners.map(|corner| corner.colors.to_vec()).collect(), function.as_ref())
        }
        ShadingType::CoonsPatchMesh { patches, function } => {
            (patches.iter().flat_map(|it| &it.colors).map(|it| it.to_vec()).collect(), function.as_ref())
        }
        ShadingType::TensorProductPatchMesh { patches, function } => {
            (patches.iter().flat_map(|it| &it.colors).map(|it| it.to_vec()).collect(), function.as_ref())
        }
        ShadingType::Dummy => return None,
    };
    let colour_at = |mut components: Vec<f32>| {
        if let Some(function) = function {
            let input = std::mem::replace(&mut components, vec![0.0; function.num_outputs()]);
            function.eval(&input, &mut components)?;
        }
        Some(Vec3::from_slice(&shading.color_space.to_rgba(&components, 1.0).components()))
    };
    let colours: Vec<Vec3> = inputs.into_iter().filter_map(colour_at).collect();
    let mean = colours.iter().sum::<Vec3>() / colours.len() as f32;
    (!colours.is_empty()).then(|| (255.0 * mean + 0.5).as_u8vec3().to_array())
}

/// The part of `bounds` that the pattern paints, its box aside. Both are on the canvas.
pub(super) fn extent(pattern: &ShadingPattern, bounds: Rect) -> Extent {
    if pattern.shading.background.is_some() {
        return Extent::Everywhere;
    }
    let bounds = pattern.matrix.inverse().transform_rect_bbox(bounds);
    let area = match &*pattern.shading.shading_type {
        ShadingType::RadialAxial { extend: [true, true], axial: true, .. } | ShadingType::Dummy => {
            return Extent::Everywhere;
        }
        ShadingType::RadialAxial { coords, extend, axial: true, .. } => {
            band(coords.map(f64::from), *extend, bounds)
        }
        ShadingType::RadialAxial { coords, extend, .. } => match ring(coords.map(f64::from), *extend, bounds)
        {
            Some(ring) => ring,
            None => return Extent::Cone,
        },
        ShadingType::FunctionBased { domain, matrix, .. } => {
            let [x0, x1, y0, y1] = domain.map(f64::from);
            *matrix * Rect::new(x0, y0, x1, y1).to_path(0.0)
        }
        ShadingType::TriangleMesh { triangles, .. } => {
            united(triangles.iter().map(|it| polygon(&[it.p0.point, it.p1.point, it.p2.point])))
        }
        ShadingType::CoonsPatchMesh { patches, .. } => {
            united(patches.iter().map(|it| patch(&it.control_points)))
        }
        ShadingType::TensorProductPatchMesh { patches, .. } => {
            united(patches.iter().map(|it| patch(&it.control_points)))
        }
    };
    Extent::Within(pattern.matrix * area)
}

/// What lies between the ends of an axis, or beyond those that extend.
fn band([x0, y0, x1, y1, ..]: [f64; 6], extend: [bool; 2], bounds: Rect) -> BezPath {
    let (start, end) = (Point::new(x0, y0), Point::new(x1, y1));
    let far = start.distance(bounds.center()) + bounds.size().to_vec2().length();
    let along = if start == end { Vec2::ZERO } else { far * (end - start).normalize() };
    let (start, end) =
        (if extend[0] { start - along } else { start }, if extend[1] { end + along } else { end });
    let across = along.turn_90();
    polygon(&[start - across, end - across, end + across, start + across])
}

/// What lies between two circles, or beyond those that extend. `None` unless one holds the other.
fn ring([x0, y0, r0, x1, y1, r1]: [f64; 6], extend: [bool; 2], bounds: Rect) -> Option<BezPath> {
    let mut ends = [(Circle::new((x0, y0), r0), extend[0]), (Circle::new((x1, y1), r1), extend[1])];
    ends.sort_by(|one, other| one.0.radius.total_cmp(&other.0.radius));
    let [(inner, fills_hole), (outer, fills_outside)] = ends;
    if inner.center.distance(outer.center) + inner.radius > outer.radius {
        return None;
    }
    let tolerance = 1e-7 * outer.radius;
    let beyond = bounds.union(outer.bounding_box()).inset(outer.radius);
    let mut area = if fills_outside { beyond.to_path(0.0) } else { outer.to_path(tolerance) };
    if !fills_hole && inner.radius > 0.0 {
        area.extend(inner.to_path(tolerance).reverse_subpaths());
    }
    Some(area)
}

fn polygon(corners: &[Point]) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(corners[0]);
    corners[1..].iter().for_each(|&corner| path.line_to(corner));
    path.close_path();
    path
}

/// The first twelve control points run around a patch.
fn patch(points: &[Point]) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(points[0]);
    for side in [1, 4, 7, 10] {
        path.curve_to(points[side], points[side + 1], points[(side + 2) % 12]);
    }
    path.close_path();
    path
}

/// Turns all loops one way, so that none cancels another.
fn united(loops: impl Iterator<Item = BezPath>) -> BezPath {
    loops.flat_map(|path| if path.area() < 0.0 { path.reverse_subpaths() } else { path }).collect()
}
