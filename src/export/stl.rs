//! The page as a watertight relief plate, in millimetres with Z up and its underside at zero.

use std::collections::HashSet;
use std::path::Path;

use glam::{DVec2, DVec3, I64Vec2, UVec2, Vec3};
use rayon::prelude::*;
use spade::{DelaunayTriangulation, Point2, Triangulation};

use super::bake::sampler::{Reading, Sampler, Window};
use super::{Bake, BakedMap, Device, Export};
use crate::base::atomic::{write_atomically, write_error};
use crate::base::{Length, PX_PER_MM};
use crate::engraving::Engraving;
use crate::{Error, Progress, Result, Setting};

/// The file is then about 250 MB, which slicers still open.
const MAX_VERTICES: usize = 2_500_000;
/// The outermost heights are taken this share of the page inside its edge, where f32 cannot round them off it.
const INSET: f64 = 1e-6;
/// Each round refines the triangles whose error is above this share of the last round's threshold.
const THRESHOLD_DECAY: f32 = 0.7;

/// Heights in millimetres at whole-numbered points, the page's edges included.
struct Heights {
    size: UVec2,
    values: Vec<f32>,
}

type Surface = DelaunayTriangulation<Point2<f64>>;

pub(super) fn save(
    engraving: &Engraving,
    export: &Export,
    device: &Device,
    path: &Path,
    progress: &Progress,
) -> Result<()> {
    let (page, stack) = (engraving.page(), engraving.flat_stack(0));
    let scale = export.plate_size.map_or(1.0, |size| size.to_px(page) / page.max_side());
    let positive_mm = |length: Length, page: kurbo::Size, setting: Setting| {
        let mm = length.to_px(page) / PX_PER_MM;
        let fault = || {
            Error::Invalid(format!("{length} is out of range; use a {setting} above zero, up to 100000mm"))
        };
        (mm > 0.0 && mm <= 1e5).then_some(mm).ok_or_else(fault)
    };
    export.plate_size.map(|size| positive_mm(size, page, Setting::PlateSize)).transpose()?;
    let thickness_mm = positive_mm(export.thickness, page * scale, Setting::Thickness)?;
    let depth_mm = stack.depth_px() * scale / PX_PER_MM;
    let depths_mm = Vec::from_iter(stack.cuts().map(|cut| (cut.section.depth_px * scale / PX_PER_MM).abs()));
    let shallowest_mm = depths_mm.iter().copied().fold(depth_mm, f64::min).max(0.2 * depth_mm);
    let deviation_mm = export
        .deviation
        .map_or(Ok(shallowest_mm / 50.0), |length| positive_mm(length, page * scale, Setting::Deviation))?;

    let steps = UVec2::from(Bake::new(BakedMap::Height, page.to_rect(), export.size).size);
    let window = Window::over(page.to_rect().inset((-INSET * page.width, -INSET * page.height)), steps);
    let mut values = Sampler::new(engraving, &stack, device, Reading::Scalars, 0.0)?
        .heights(window.part(DVec2::splat(-0.5), DVec2::ONE), steps + 1)?;
    values.iter_mut().for_each(|height| *height *= depth_mm as f32);
    let heights = Heights { size: steps + 1, values };
    // Half of the deviation goes to the triangulation. The other half lets vertices snap to the flat levels,
    // whose long triangles would otherwise tilt a little and show as streaks.
    let slack_mm = 0.5 * deviation_mm as f32;
    let surface = triangulate(&heights, slack_mm, progress)?;
    let levelled = |height_mm: f32| {
        let levels = [0.0].into_iter().chain(depths_mm.iter().flat_map(|&mm| [mm as f32, -mm as f32]));
        let miss_mm = |level: &f32| (height_mm - level).abs();
        let nearest = levels.min_by(|one, other| miss_mm(one).total_cmp(&miss_mm(other)));
        nearest.filter(|level| miss_mm(level) <= slack_mm).unwrap_or(height_mm)
    };

    let step_mm = DVec2::new(page.width, page.height) * scale / PX_PER_MM / steps.as_dvec2();
    let floor_mm =
        f64::from(levelled(heights.values.iter().copied().fold(f32::INFINITY, f32::min))) - thickness_mm;
    let top = |point: Point2<f64>| {
        let height_mm = f64::from(levelled(heights.at(whole(point)))) - floor_mm;
        DVec3::new(point.x * step_mm.x, (f64::from(steps.y) - point.y) * step_mm.y, height_mm).as_vec3()
    };
    // The page's y runs down, which turns the triangulation's winding over.
    let mut faces: Vec<[Vec3; 3]> =
        surface.inner_faces().map(|face| face.positions().map(top)).map(|[a, b, c]| [a, c, b]).collect();
    let centre = (0.5 * steps.as_dvec2() * step_mm).as_vec2().extend(0.0);
    for [from, to] in surface.convex_hull().map(|edge| edge.positions().map(top)) {
        let (under_from, under_to) = (from.with_z(0.0), to.with_z(0.0));
        faces.extend([[from, under_from, under_to], [from, under_to, to], [under_from, centre, under_to]]);
    }
    let triangles = faces.iter().map(|&[a, b, c]| stl_io::Triangle {
        normal: stl_io::Normal::new(
            (b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or_zero().as_vec3().into(),
        ),
        vertices: [a, b, c].map(|vertex| stl_io::Vertex::new(vertex.into())),
    });
    write_atomically(path, |file| {
        stl_io::write_stl(file, triangles).map_err(|cause| write_error(path, cause))
    })
}

fn whole(point: Point2<f64>) -> I64Vec2 {
    I64Vec2::new(point.x as i64, point.y as i64)
}

impl Heights {
    fn at(&self, point: I64Vec2) -> f32 {
        self.values[point.y as usize * self.size.x as usize + point.x as usize]
    }

    /// The point under an anticlockwise triangle that lies farthest from its plane, and how far.
    fn worst_under(&self, corners: [I64Vec2; 3]) -> (I64Vec2, f32) {
        let [a, b, c] = corners;
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let sides = [(b, c), (c, a), (a, b)];
        let shares = corners.map(|corner| f64::from(self.at(corner)) / (b - a).perp_dot(c - a) as f64);
        let mut worst = (a, 0.0);
        for y in low.y..=high.y {
            // Each corner's weight is `start - fall * x`, and none is negative inside.
            let weights =
                sides.map(|(from, to)| ((to - from).perp_dot(I64Vec2::new(0, y) - from), to.y - from.y));
            let (mut left, mut right) = (low.x, high.x);
            for (start, fall) in weights {
                match fall.signum() {
                    1 => right = right.min(start.div_euclid(fall)),
                    -1 => left = left.max(-start.div_euclid(-fall)),
                    _ => {}
                }
            }
            for x in left..=right {
                let plane: f64 = (0..3).map(|k| shares[k] * (weights[k].0 - weights[k].1 * x) as f64).sum();
                let error = (plane as f32 - self.at(I64Vec2::new(x, y))).abs();
                if error > worst.1 {
                    worst = (I64Vec2::new(x, y), error);
                }
            }
        }
        worst
    }
}

/// Greedy insertion (Garland and Heckbert 1995). It goes in rounds under a falling threshold rather than
/// a point at a time, so that triangles are measured in parallel.
fn triangulate(heights: &Heights, deviation_mm: f32, progress: &Progress) -> Result<Surface> {
    let mut surface = Surface::new();
    let insert = |surface: &mut Surface, point: I64Vec2| {
        // It refuses only coordinates that are not finite or are huge.
        let _ = surface.insert(Point2::new(point.x as f64, point.y as f64));
    };
    for corner in [I64Vec2::ZERO, I64Vec2::X, I64Vec2::ONE, I64Vec2::Y] {
        insert(&mut surface, corner * (heights.size.as_i64vec2() - 1));
    }
    let mut threshold_mm = heights.values.iter().fold(0.0, |most, height| height.abs().max(most));
    // Below this, errors are those of f32.
    let deviation_mm = deviation_mm.max(1e-5 * threshold_mm);
    progress.expect(((deviation_mm / threshold_mm).ln() / THRESHOLD_DECAY.ln()).ceil() as usize + 1);
    // For each face: the corners that it had when it was measured, and its worst point.
    let mut measured: Vec<([I64Vec2; 3], (I64Vec2, f32))> = Vec::new();
    loop {
        progress.check()?;
        let faces: Vec<[I64Vec2; 3]> =
            surface.inner_faces().map(|face| face.positions().map(whole)).collect();
        measured.resize(faces.len(), Default::default());
        measured
            .par_iter_mut()
            .zip(faces)
            .filter(|(known, corners)| known.0 != *corners)
            .for_each(|(known, corners)| *known = (corners, heights.worst_under(corners)));
        let mut faults: Vec<_> =
            measured.iter().filter(|(_, (_, error_mm))| *error_mm > threshold_mm).collect();
        if faults.is_empty() {
            if threshold_mm <= deviation_mm {
                return Ok(surface);
            }
            threshold_mm = (THRESHOLD_DECAY * threshold_mm).max(deviation_mm);
            progress.advance();
        }
        faults.sort_by(|one, other| other.1.1.total_cmp(&one.1.1));
        // One point often brings the faces around it within the threshold too, so those wait for the next round.
        let mut disturbed = HashSet::new();
        let mut points: Vec<I64Vec2> = faults
            .into_iter()
            .filter(|(corners, _)| {
                let is_free = corners.iter().filter(|corner| disturbed.contains(*corner)).count() < 2;
                disturbed.extend(corners.iter().copied().filter(|_| is_free));
                is_free
            })
            .map(|(_, (point, _))| *point)
            .collect();
        // Each insertion walks from the one before.
        points.sort_by_key(|point| (point.y / 32, if point.y / 32 % 2 == 0 { point.x } else { -point.x }));
        points.into_iter().for_each(|point| insert(&mut surface, point));
        if surface.num_vertices() > MAX_VERTICES {
            return Err(Error::Invalid(format!(
                "the plate needs more than {} triangles; use a larger {} or a smaller {}",
                2 * MAX_VERTICES,
                Setting::Deviation,
                Setting::Size
            )));
        }
    }
}
