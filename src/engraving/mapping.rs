//! How the page, the model and the camera lie against each other.

use std::sync::Arc;

use glam::{BVec2, DAffine2, DAffine3, DVec2, DVec3};

use super::Engraving;
use crate::base::Length;
use crate::map::decode::slopes::Section;
use crate::mesh::{Chart, Hit, Label, Mesh};
use crate::scene::{Pose, Scene};

impl Engraving {
    /// The scene with the camera turned to its label, if it has one.
    pub fn scene_facing_label(&self) -> Scene {
        let mut scene = self.scene.clone();
        self.label().into_iter().for_each(|label| scene.camera.face(label.origin.normal));
        scene
    }

    /// The model as it was read.
    pub(crate) fn mesh(&self) -> &Arc<Mesh> {
        &self.model.mesh().0
    }

    /// The same surface, in triangles of which the chart's are a subset.
    pub(crate) fn drawn_mesh(&self) -> &Arc<Mesh> {
        self.model.surface().map_or(self.mesh(), |surface| &surface.mesh)
    }

    /// A length on the model, where a percentage is of its longest side.
    pub(crate) fn mm_on_model(&self, length: Length) -> f64 {
        self.model.mm(length)
    }

    /// The length on the model of a millimetre of the page, where lengths are true on the model. Otherwise 1.
    pub(crate) fn magnification(&self) -> f64 {
        self.first_layer().placed.magnification
    }

    /// To the file's own coordinates, but in metres and with Y up.
    pub(crate) fn gltf_from_mesh(&self) -> DAffine3 {
        let file = self.mesh().file;
        let metres = 1e-3 * self.model.mm_per_unit / file.from_mesh.matrix3.x_axis.length();
        DAffine3::from_scale(DVec3::splat(metres)) * file.upright() * file.from_mesh
    }

    pub(crate) fn label(&self) -> Option<&Label> {
        self.first_layer().placed.label()
    }

    /// `None` where the page lies in the model's UVs and its cuts stretch with it.
    pub(crate) fn chart(&self) -> Option<&Arc<Chart>> {
        self.first_layer().placed.chart()
    }

    pub(crate) fn chart_or_uvs(&self) -> Arc<Chart> {
        let turn_radians = self.first_layer().placement.turn_degrees.to_radians();
        self.chart().cloned().unwrap_or_else(|| Chart::of_uvs(self.mesh(), turn_radians).into())
    }

    /// From the page's UV on the model, less its [`Self::copy_origin`], to px.
    pub(crate) fn page_from_uv(&self) -> DAffine2 {
        let (layer, page) = (self.first_layer(), self.first_layer().page());
        match self.label() {
            Some(_) => DAffine2::from_scale(DVec2::new(page.width, page.height)),
            None => layer.placement.page_from_uv(page),
        }
    }

    /// The axes along which the page wraps around on the model. A label that tiles is a band.
    pub(crate) fn wrapped_axes(&self) -> BVec2 {
        let layer = self.first_layer();
        BVec2::new(layer.wraps(), if self.label().is_some() { layer.placement.repeat } else { layer.wraps() })
    }

    /// The cross-section for the decoder on the model.
    pub(crate) fn section(&self) -> Section {
        let mut section = self.first_layer().section(false);
        section.params.wrap = self.wrapped_axes().into();
        section
    }

    /// The axes along which each unit of UV holds its own copy of a page that does not wrap.
    pub(crate) fn uv_copies(&self) -> BVec2 {
        self.mesh().repeats & BVec2::splat(!self.first_layer().wraps() && self.label().is_none())
    }

    /// The UV at which the copy of the page that holds `uv` starts.
    pub(crate) fn copy_origin(&self, uv: DVec2) -> DVec2 {
        DVec2::from(self.uv_copies()) * uv.floor()
    }

    /// The page's UV at a point of the model. `None` outside a label.
    pub(crate) fn page_uv(&self, hit: &Hit) -> Option<DVec2> {
        self.label().and(self.chart()).map_or(Some(hit.uv), |chart| chart.page_uv_at(hit))
    }

    /// The point of the page that lies at a point of the model, if any does.
    #[cfg(feature = "viewer")]
    pub(crate) fn page_point(&self, hit: &Hit) -> Option<kurbo::Point> {
        let (uv, page) = (self.page_uv(hit)?, self.first_layer().page());
        let point = self.page_from_uv().transform_point2(uv - self.copy_origin(uv));
        let point =
            DVec2::select(self.wrapped_axes(), point.rem_euclid(DVec2::new(page.width, page.height)), point);
        let point = kurbo::Point::new(point.x, point.y);
        let is_blank = self.label().is_none() && self.mesh().is_blank(hit.triangle);
        (page.to_rect().contains(point) && !is_blank).then_some(point)
    }

    /// The camera in space, for a picture `aspect` times as wide as it is high.
    pub(crate) fn pose(&self, aspect: f64) -> Pose {
        let locate = |point: DVec2| {
            let uv = self.page_from_uv().inverse().transform_point2(point);
            self.label().and(self.chart()).map_or_else(|| self.mesh().locate(uv), |chart| chart.locate(uv))
        };
        self.scene.camera.pose(self.mesh(), locate, aspect)
    }
}
