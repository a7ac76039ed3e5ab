//! A face as one of its copies lies on the canvas, with each page that lies on it.

use glam::{DAffine2, DVec2, Mat2, Mat3, Vec2, Vec3, Vec4};

use super::canvas::Placed;
use super::face::{Face, affine_between};
use crate::mesh::{ChartVertex, Overlay};

pub(super) struct Stencil {
    pub face: Face,
    /// To the weights of its second and third corners, and to the model's own UV.
    weights_from_pixel: DAffine2,
    pub uv_from_pixel: DAffine2,
    /// The scene's page first, if that lies on it.
    pub pages: Vec<StencilPage>,
}

pub(super) struct StencilPage {
    pub index: u32,
    pub uv_from_pixel: DAffine2,
    corners: [ChartVertex; 3],
}

impl StencilPage {
    pub fn stretch(&self, weights: Vec3) -> Vec3 {
        let [a, b, c] = self.corners.map(|corner| corner.stretch);
        Mat3::from_cols(a, b, c) * weights
    }
}

impl Stencil {
    pub fn new(face: Face, overlay: Option<&Overlay>, Placed { corners, .. }: &Placed) -> Self {
        let overlaid = overlay.zip(face.overlaid);
        let has_main = face.has_page && overlaid.is_none_or(|(overlay, piece)| overlay.has_first_page(piece));
        let others = overlaid.into_iter().flat_map(|(overlay, piece)| overlay.other_pages(piece));
        let pages = has_main
            .then_some((0, face.corners))
            .into_iter()
            .chain(others.map(|(page, own)| (page, own.map(|corner| *corner))));
        let page = |(index, own): (u32, [ChartVertex; 3])| StencilPage {
            index,
            uv_from_pixel: affine_between(*corners, own.map(|corner| corner.page_uv)),
            corners: own,
        };
        Self {
            face,
            weights_from_pixel: affine_between(*corners, [Vec2::ZERO, Vec2::X, Vec2::Y]),
            uv_from_pixel: affine_between(*corners, face.corners.map(|corner| corner.vertex.uv)),
            pages: pages.map(page).collect(),
        }
    }

    /// Kept within the face, since directions and stretch would run wild beside a thin one.
    pub fn weights(&self, at: DVec2) -> Vec3 {
        let weights = self.weights_from_pixel.transform_point2(at).as_vec2();
        let weights = Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y).max(Vec3::ZERO);
        weights / weights.element_sum()
    }

    fn frame(&self, [a, b, c]: [Vec4; 3], weights: Vec3) -> Mat3 {
        let normal = self.face.corners.map(|corner| corner.vertex.normal);
        let normal = (Mat3::from_cols(normal[0], normal[1], normal[2]) * weights).normalize_or(Vec3::Z);
        let tangent = weights.x * a + weights.y * b + weights.z * c;
        let right = tangent.truncate().reject_from_normalized(normal).try_normalize();
        let right = right.unwrap_or_else(|| normal.any_orthonormal_vector());
        Mat3::from_cols(right, normal.cross(right) * tangent.w.signum(), normal)
    }

    /// The tangent frames of the model's own textures, of the scene's page and of the map.
    pub fn frames(&self, weights: Vec3) -> [Mat3; 3] {
        let Face { corners, tangents, .. } = &self.face;
        [
            corners.map(|corner| corner.vertex.tangent.into()),
            corners.map(|corner| corner.page_tangent.into()),
            *tangents,
        ]
        .map(|tangents| self.frame(tangents, weights))
    }

    /// From a page's axes to those of the scene's, both with y down.
    pub fn turn(&self, page: &StencilPage, weights: Vec3) -> Mat2 {
        let [own, main] = [page.corners, self.face.corners]
            .map(|corners| self.frame(corners.map(|it| it.page_tangent.into()), weights));
        let flip = Mat2::from_diagonal(Vec2::new(1.0, -1.0));
        flip * Mat2::from_mat3(main.transpose() * own) * flip
    }
}
