//! The built-in surfaces. Each is proportioned so that the page lies on it with little stretch.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{BVec2, DVec2, DVec3};

use super::{Mesh, Origin, Part, Vertex};

/// Steps around a round shape; a silhouette then strays less than half a pixel at 2000 px across.
const AROUND: u32 = 128;
/// A UV that lies off any page, for faces that stay blank.
const BLANK: DVec2 = DVec2::new(0.5, -64.0);

/// A position, its normal, the direction of +u, and the UV.
type Sample = (DVec3, DVec3, DVec3, DVec2);

#[derive(Default)]
struct Builder {
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
}

impl Builder {
    /// Adds a grid over (s, t) from 0 to 1. Seen from the front, s runs right and t down.
    fn add(&mut self, columns: u32, rows: u32, sample: impl Fn(f64, f64) -> Sample) {
        let first = self.vertices.len() as u32;
        for row in 0..=rows {
            for column in 0..=columns {
                let (position, normal, tangent, uv) =
                    sample(f64::from(column) / f64::from(columns), f64::from(row) / f64::from(rows));
                self.vertices.push(Vertex {
                    position: position.as_vec3(),
                    normal: normal.normalize().as_vec3(),
                    tangent: tangent.normalize().as_vec3().extend(1.0).to_array(),
                    uv: uv.as_vec2(),
                });
                if row < rows && column < columns {
                    let (above, below) =
                        (first + row * (columns + 1) + column, first + (row + 1) * (columns + 1) + column);
                    self.indices.extend([above, below, below + 1, above, below + 1, above + 1]);
                }
            }
        }
    }

    /// Adds a surface of revolution about y, with `copies` of the page around it, one of them facing +z.
    /// `outline` gives the radius and height, the normal's two matching parts, and v.
    fn revolve(&mut self, rows: u32, copies: f64, outline: impl Fn(f64) -> (DVec2, DVec2, f64)) {
        self.add(AROUND, rows, |s, t| {
            let ((sin, cos), (point, normal, v)) = ((TAU * (s - 0.5)).sin_cos(), outline(t));
            let turned = |part: DVec2| DVec3::new(part.x * sin, part.y, part.x * cos);
            (
                turned(point),
                turned(normal),
                DVec3::new(cos, 0.0, -sin),
                DVec2::new(0.5 + copies * (s - 0.5), v),
            )
        });
    }

    /// Adds a surface of revolution about z, blank or under a page of this size that is seen along the axis.
    /// `outline` gives the radius and height, and the normal's two matching parts.
    fn lathe(&mut self, rows: u32, page_size: Option<DVec2>, outline: impl Fn(f64) -> (DVec2, DVec2)) {
        self.add(AROUND, rows, |s, t| {
            let (outward, (point, normal)) = (DVec2::from_angle(TAU * s), outline(t));
            let (position, normal) =
                ((point.x * outward).extend(point.y), (normal.x * outward).extend(normal.y));
            let uv = page_size.map_or(BLANK, |size| 0.5 + position.truncate() * DVec2::new(1.0, -1.0) / size);
            let tangent = page_size.map_or(outward.perp().extend(0.0), |_| DVec3::Y.cross(normal));
            (position, normal, tangent, uv)
        });
    }

    /// Blank faces must have been added last.
    fn finish(self, repeats: BVec2) -> Mesh {
        let is_engraved = |&index: &u32| self.vertices[index as usize].uv != BLANK.as_vec2();
        let (engraved, all) = (self.indices.partition_point(is_engraved) as u32, self.indices.len() as u32);
        let parts = [(0..engraved, false), (engraved..all, true)]
            .into_iter()
            .filter(|(indices, _)| !indices.is_empty())
            .map(|(indices, is_blank)| Part {
                indices,
                material: None,
                is_blank,
                has_own_uvs: true,
                origin: Origin::default(),
            })
            .collect();
        Mesh { repeats, ..Mesh::new(self.vertices, self.indices, parts) }
    }
}

/// How many pages go around a shape that takes three square ones. `aspect` is a page's width over its height.
fn copies_around(aspect: f64) -> f64 {
    (3.0 / aspect).round().clamp(1.0, 64.0)
}

pub(crate) fn plane(aspect: f64) -> Mesh {
    let size = 2.0 * DVec2::new(aspect, 1.0).normalize();
    let mut builder = Builder::default();
    // Small triangles keep their precision when they are clipped at deep zoom.
    builder.add(8, 8, |s, t| {
        (DVec3::new((s - 0.5) * size.x, (0.5 - t) * size.y, 0.0), DVec3::Z, DVec3::X, DVec2::new(s, t))
    });
    Mesh { sheet_size: Some(size), ..builder.finish(BVec2::FALSE) }
}

/// Mercator's projection, which keeps angles and so keeps a groove's section.
pub(crate) fn sphere(aspect: f64) -> Mesh {
    let copies = copies_around(aspect);
    let mut builder = Builder::default();
    builder.revolve(AROUND / 2, copies, |t| {
        let latitude = FRAC_PI_2 - PI * t;
        let northing = latitude.clamp(-1.56, 1.56).tan().asinh();
        (DVec2::from_angle(latitude), DVec2::from_angle(latitude), 0.5 - northing * copies * aspect / TAU)
    });
    builder.finish(BVec2::new(true, false))
}

pub(crate) fn cylinder(aspect: f64) -> Mesh {
    let copies = copies_around(aspect);
    let DVec2 { x: radius, y: half_height } = DVec2::new(1.0, PI / (copies * aspect)).normalize();
    let chamfer = 0.03 * radius.min(half_height);
    let mut builder = Builder::default();
    builder
        .revolve(8, copies, |t| (DVec2::new(radius, (half_height - chamfer) * (1.0 - 2.0 * t)), DVec2::X, t));
    let blank_from = builder.vertices.len();
    for up in [1.0, -1.0] {
        // From the axis to the rim on top, and back again underneath.
        let inward = |t: f64| if up > 0.0 { 1.0 - t } else { t };
        builder.revolve(1, copies, |t| {
            (DVec2::new((radius - chamfer) * (1.0 - inward(t)), up * half_height), up * DVec2::Y, 0.0)
        });
        builder.revolve(4, copies, |t| {
            let normal = DVec2::from_angle(up * FRAC_PI_2 * inward(t));
            (DVec2::new(radius - chamfer, up * (half_height - chamfer)) + chamfer * normal, normal, 0.0)
        });
    }
    builder.vertices[blank_from..].iter_mut().for_each(|vertex| vertex.uv = BLANK.as_vec2());
    builder.finish(BVec2::new(true, false))
}

/// Seen along its axis, with a page upright at the top of the ring.
pub(crate) fn torus(aspect: f64) -> Mesh {
    let copies = copies_around(aspect);
    let thickness = (1.0 / (copies * aspect)).clamp(0.05, 0.5);
    let ring = 1.0 / (1.0 + thickness);
    let mut builder = Builder::default();
    builder.add(AROUND, AROUND / 2, |s, t| {
        let ((sin, cos), (inward, forward)) = ((TAU * (s - 0.5)).sin_cos(), (TAU * (t - 0.5)).sin_cos());
        let outward = DVec3::new(sin, cos, 0.0);
        let normal = forward * DVec3::Z - inward * outward;
        (
            ring * (outward + thickness * normal),
            normal,
            DVec3::new(cos, -sin, 0.0),
            DVec2::new(0.5 + copies * (s - 0.5), t),
        )
    });
    builder.finish(BVec2::new(true, false))
}

/// A shallow dish with a rolled edge. The page's longer side spans its face.
pub(crate) fn plate(aspect: f64) -> Mesh {
    const FACE: f64 = 0.965;
    const ROLL: f64 = 1.0 - FACE;
    // A flat well, a gentle wall from 60% of the radius outward, and a rim.
    let face = |radius: f64| {
        let wall = ((radius - 0.58) / 0.3).clamp(0.0, 1.0);
        let height = 0.035 * radius * radius + 0.035 * wall * wall * (3.0 - 2.0 * wall) - 0.04;
        (height, 0.07 * radius + 0.035 * 6.0 * wall * (1.0 - wall) / 0.3)
    };
    let page_size = 2.0 * FACE * DVec2::new(aspect, 1.0) / aspect.max(1.0);
    let mut builder = Builder::default();
    let (rim_height, rim_slope) = face(FACE);
    builder.lathe(32, Some(page_size), |t| {
        (DVec2::new(FACE * t, face(FACE * t).0), DVec2::new(-face(FACE * t).1, 1.0))
    });
    builder.lathe(8, None, |t| {
        let around = DVec2::from_angle(FRAC_PI_2 - PI * t);
        (
            DVec2::new(FACE, rim_height - ROLL) + ROLL * around,
            around - rim_slope * around.y.powi(8) * around.y.signum() * DVec2::X,
        )
    });
    builder.lathe(12, None, |t| {
        let radius = FACE * (1.0 - t);
        (DVec2::new(radius, face(radius).0 - 2.0 * ROLL), DVec2::new(face(radius).1, -1.0))
    });
    builder.finish(BVec2::FALSE)
}

/// A coin with a flat face. The page's longer side spans it.
pub(crate) fn disc(aspect: f64) -> Mesh {
    const HALF_THICKNESS: f64 = 0.05;
    const CHAMFER: f64 = 0.012;
    let radius = (1.0 - HALF_THICKNESS * HALF_THICKNESS).sqrt();
    let (face, edge) =
        (DVec2::new(radius - CHAMFER, HALF_THICKNESS), DVec2::new(radius, HALF_THICKNESS - CHAMFER));
    let below = DVec2::new(1.0, -1.0);
    let outline = [face * DVec2::Y, face, edge, edge * below, face * below, face * DVec2::NEG_Y];
    let mut builder = Builder::default();
    for (index, ends) in outline.windows(2).enumerate() {
        let page_size = (index == 0).then(|| 2.0 * face.x * DVec2::new(aspect, 1.0) / aspect.max(1.0));
        builder.lathe(1, page_size, |t| (ends[0].lerp(ends[1], t), (ends[1] - ends[0]).perp()));
    }
    builder.finish(BVec2::FALSE)
}
