//! Where the triangles of a material lie in its maps.

use std::collections::HashSet;

use glam::{BVec2, DAffine2, DVec2, DVec3, UVec2, Vec2, Vec4};
use image::RgbaImage;

use super::canvas::Canvas;
use super::face::{Face, affine_between};
use super::sets::MaterialSet;
use super::sheet::Sheet;
use crate::mesh::raster::{area, bounds};
use crate::mesh::unwrap::unwrap;
use crate::mesh::{Vertex, Wrap, set_tangents, texels, weights_in};

/// Overlaps are sought in a texture of this size.
const TRIAL_SIDE: u32 = 1024;
/// The share of the page's pixels there, and of its area on the surface, that may be shown wrongly.
const MAX_FAULTS: f32 = 0.002;

pub(crate) struct Layout<'a> {
    pub set: MaterialSet<'a>,
    /// The mesh's triangles that take the maps, in order. Any others of the set stay as they are.
    pub triangles: Vec<u32>,
    /// Whether some part has triangles of both kinds.
    pub splits_parts: bool,
    /// The axes along which the maps must repeat.
    pub repeats: BVec2,
    /// `triangles` with the maps' UVs and tangents, unless those are the model's own.
    moved: Option<Vec<[Vertex; 3]>>,
    sheet: Option<Sheet>,
}

impl<'a> Layout<'a> {
    /// In the model's own UVs, which wrap where they leave the unit square.
    pub fn own(set: MaterialSet<'a>) -> Self {
        let (mesh, triangles) = (set.engraving.mesh(), Vec::from_iter(set.triangles()));
        let corners = triangles.iter().flat_map(|&triangle| mesh.corners(triangle));
        let (low, high) = bounds(corners.map(|index| mesh.vertices[index as usize].uv));
        let repeats = low.cmplt(Vec2::splat(-1e-3)) | high.cmpgt(Vec2::splat(1.001));
        Self { set, triangles, splits_parts: false, repeats, moved: None, sheet: None }
    }

    /// One that shows the page rightly, in the model's own UVs if they can. `None` if the set needs no maps.
    pub fn for_export(set: MaterialSet<'a>, sheet: Option<Sheet>) -> Option<Self> {
        let (has_own_uvs, own_material) = (set.has_own_uvs(), set.own());
        if !set.is_touched() {
            // Another material's colour must take over the holes.
            let has_holes =
                own_material.is_some_and(|own| own.alpha_cutoff.is_some() && own.colour_image.is_some());
            let is_replaced = !set.engraving.scene().material.appearance().keeps_own_finish;
            return (has_holes && is_replaced).then(|| Self::own(set));
        }
        let own = Self::own(set);
        if let Some(sheet) = sheet {
            let place = |&triangle: &u32| own.own_vertices(triangle).map(|vertex| sheet.place(vertex));
            let moved =
                (sheet.moves_uvs() || !has_own_uvs).then(|| own.triangles.iter().map(place).collect());
            return Some(Self { repeats: sheet.repeats, moved, sheet: Some(sheet), ..own });
        }
        Some(if !has_own_uvs {
            own.unwrapped()
        } else if own.own_textures_repeat() && own.shows_page_once() {
            own
        } else {
            own.near_page().unwrapped()
        })
    }

    /// With only the parts that the page touches. Of textured parts only those triangles are kept, since
    /// moving a texture to other UVs blurs it.
    fn near_page(mut self) -> Self {
        let set = &self.set;
        self.splits_parts = set.own().is_some_and(|own| own.has_images());
        let unit_of = |triangle: u32| {
            let part = set.part_of(triangle);
            if self.splits_parts { (triangle, 0) } else { (part.indices.start, part.instance_of(triangle)) }
        };
        let touched: HashSet<_> =
            set.pieces.iter().map(|&piece| unit_of(set.chart().sources[piece as usize])).collect();
        self.triangles.retain(|&triangle| touched.contains(&unit_of(triangle)));
        self
    }

    fn unwrapped(self) -> Self {
        let mut moved: Vec<_> = self.triangles.iter().map(|&triangle| self.own_vertices(triangle)).collect();
        for (uvs, vertices) in unwrap(&moved).into_iter().zip(&mut moved) {
            vertices.iter_mut().zip(uvs).for_each(|(vertex, uv)| vertex.uv = uv);
        }
        set_tangents(&mut moved);
        Self { repeats: BVec2::FALSE, moved: Some(moved), ..self }
    }

    pub fn has_new_uvs(&self) -> bool {
        self.moved.is_some()
    }

    /// Whether its maps depend on nothing of the set but the material's own images.
    pub fn is_sheet(&self) -> bool {
        self.sheet.is_some()
    }

    /// Each of its triangles, with the UVs and the tangents of the maps.
    pub fn placed_triangles(&self) -> impl Iterator<Item = (u32, [Vertex; 3])> {
        self.triangles.iter().enumerate().map(|(rank, &triangle)| {
            (triangle, self.moved.as_ref().map_or_else(|| self.own_vertices(triangle), |moved| moved[rank]))
        })
    }

    /// Whether the material's own textures repeat wherever the maps do.
    pub fn own_textures_repeat(&self) -> bool {
        self.set.own().filter(|own| own.has_images()).is_none_or(|own| {
            let repeats = |axis: usize| {
                let step = own.texture_from_uv.matrix2.col(axis);
                (0..2).all(|along| {
                    step[along] == 0.0 || (step[along].fract() == 0.0 && own.wrap[along] == Wrap::Repeat)
                })
            };
            (0..2).all(|axis| !self.repeats.test(axis) || repeats(axis))
        })
    }

    /// Whether each point under the page has a place in the maps, which it shares with no other that differs.
    pub fn shows_page_once(&self) -> bool {
        let main = self.set.engraving.main_page();
        let (page, page_from_uv) = (DVec2::new(main.size.width, main.size.height), main.px_from_uv());
        let wraps = Vec2::from(main.wrapped_axes());
        let canvas = self.canvas(UVec2::splat(TRIAL_SIDE), 0);
        // For each pixel the first point of the page, and how many more layers of surface it has than of page.
        let mut pixels = vec![(None::<Vec2>, 0_i32, false, 0_i32, false); (TRIAL_SIDE * TRIAL_SIDE) as usize];
        for placed in &canvas.placed {
            let face = self.face(placed.face as usize);
            let uv_from_pixel = affine_between(placed.corners, face.corners.map(|corner| corner.page_uv));
            // Pixels on an edge count for the page and not for the surface, so they raise no alarm.
            for (texel, depth) in placed.texels(0.02, TRIAL_SIDE, 0..TRIAL_SIDE) {
                let (first, excess, differs, surfaces, has_label) =
                    &mut pixels[(texel.y * TRIAL_SIDE + texel.x) as usize];
                // No other surface may share the pixels of a label that lies beside the scene's page.
                let is_shared = face.overlaid.is_none_or(|piece| {
                    self.set.overlay().is_none_or(|it| it.other_pages(piece).next().is_none())
                });
                *has_label |= !is_shared && depth > 0.02;
                *surfaces += i32::from(!face.has_page && depth > 0.02);
                *excess += if face.has_page { -1 } else { i32::from(depth > 0.02) };
                if face.has_page && depth >= 0.0 {
                    let uv = uv_from_pixel.transform_point2(texel.as_dvec2() + 0.5);
                    let point = (page_from_uv.transform_point2(uv - main.copy_origin(uv)) / page).as_vec2();
                    let known = *first.get_or_insert(point);
                    let apart = (point - known) - wraps * (point - known).round();
                    let is_on_page = |point: Vec2| ((point - 0.5) * (1.0 - wraps)).abs().max_element() < 0.5;
                    *differs |= apart.length() > 2e-3 && (is_on_page(point) || is_on_page(known));
                }
            }
        }
        let under_page = || pixels.iter().filter(|pixel| pixel.0.is_some());
        let faults = under_page()
            .filter(|&&(_, excess, differs, surfaces, has_label)| {
                excess > 0 || differs || (has_label && surfaces > 1)
            })
            .count();

        let pieces = || (0..self.set.pieces.len()).map(|index| self.face(index));
        // Such as the faces of a model that takes its colours from single texels of a palette.
        let is_squeezed = |face: &Face| area(face.uvs) <= 1e-6 * face.area();
        let squeezed: f32 = pieces().filter(is_squeezed).map(|face| face.area()).sum();
        // A page that follows the UVs is the same on all that share them.
        let follows_uvs = main.chart().is_none();
        faults as f32 <= MAX_FAULTS * under_page().count() as f32
            && (follows_uvs || !self.set.is_touched() || canvas.is_whole)
            && (follows_uvs || squeezed <= MAX_FAULTS * pieces().map(|face| face.area()).sum::<f32>())
    }

    /// The size of a map with `longer_side` pixels, or more where that keeps the detail of an `own` image.
    pub fn size(&self, longer_side: u32, own: Option<&RgbaImage>) -> UVec2 {
        let shape = self.sheet.map_or(DVec2::ONE, |sheet| sheet.shape);
        let asked = (shape / shape.max_element() * f64::from(longer_side)).round().max(DVec2::ONE);
        let needed = own.zip(self.set.own()).map(|(image, own)| {
            let texel_from_uv =
                DAffine2::from_scale(texels::size(image).as_dvec2()) * own.texture_from_uv.as_daffine2();
            self.mean_rate(self.face_count(), |face| {
                texel_from_uv * affine_between(face.uvs, face.corners.map(|corner| corner.vertex.uv))
            })
        });
        asked.max(needed.unwrap_or_default().round()).as_uvec2()
    }

    /// How many px of the page a pixel spans along each axis, in a map of this size.
    pub fn pixel_px(&self, size: UVec2) -> DVec2 {
        let page_from_uv = self.set.engraving.main_page().px_from_uv();
        let count = self.sheet.map_or(self.set.pieces.len(), |_| 2);
        self.mean_rate(count, |face| {
            page_from_uv * affine_between(face.uvs, face.corners.map(|corner| corner.page_uv))
        }) / size.as_dvec2()
    }

    /// How fast a transform from the maps changes along each of their axes, over the first `count` faces.
    fn mean_rate(&self, count: usize, transform: impl Fn(&Face) -> DAffine2) -> DVec2 {
        let (mut sum, mut total) = (DVec2::ZERO, f64::MIN_POSITIVE);
        for face in (0..count).map(|index| self.face(index)) {
            let (transform, weight) = (transform(&face), f64::from(area(face.uvs)));
            if transform.is_finite() {
                sum += weight * DVec2::new(transform.x_axis.length(), transform.y_axis.length());
                total += weight;
            }
        }
        sum / total
    }

    pub(super) fn canvas(&self, size: UVec2, padding: u32) -> Canvas {
        let faces = (0..self.face_count()).map(|index| self.face(index));
        Canvas::new(faces, size, if self.is_sheet() { 0 } else { padding })
    }

    fn face_count(&self) -> usize {
        self.sheet.map_or(self.set.pieces.len() + self.triangles.len(), |_| 2)
    }

    /// The pieces of the page come first, and then the bare triangles that lie under and around them.
    pub(super) fn face(&self, index: usize) -> Face {
        if let Some(sheet) = &self.sheet {
            return sheet.half(index);
        }
        let (chart, pieces) = (self.set.chart(), &self.set.pieces);
        let (mut face, rank) = match pieces.get(index) {
            Some(&piece) => (
                Face {
                    overlaid: self.set.overlay().map(|_| piece as usize),
                    ..Face::engraved(chart.triangle(piece as usize).map(|corner| *corner))
                },
                self.triangles.partition_point(|&triangle| triangle < chart.sources[piece as usize]),
            ),
            None => {
                (Face::bare(self.own_vertices(self.triangles[index - pieces.len()])), index - pieces.len())
            }
        };
        if let Some(whole) = self.moved.as_ref().map(|moved| &moved[rank]) {
            for (at, corner) in face.corners.iter().enumerate() {
                let position = corner.vertex.position;
                let weights = match whole.iter().position(|vertex| vertex.position == position) {
                    Some(same) => DVec3::AXES[same],
                    None => weights_in(whole.map(|vertex| vertex.position.into()), position.into()),
                };
                let weighted = || whole.iter().zip(weights.as_vec3().to_array());
                face.uvs[at] = weighted().map(|(vertex, weight)| weight * vertex.uv).sum();
                face.tangents[at] =
                    weighted().map(|(vertex, weight)| weight * Vec4::from(vertex.tangent)).sum();
            }
        }
        face
    }

    fn own_vertices(&self, triangle: u32) -> [Vertex; 3] {
        self.set.engraving.mesh().triangle(triangle).map(|vertex| *vertex)
    }
}
