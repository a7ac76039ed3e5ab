//! How the page, the model and the camera lie against each other.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::Engraving;
use super::placed::{PlacedPage, page_charts};
use crate::base::Length;
#[cfg(feature = "gpu")]
use crate::mesh::Overlay;
use crate::mesh::{Mesh, PageChart, Surface};
use crate::scene::{Pose, Scene};

impl Engraving {
    /// The scene with the camera turned to its label, if it has one.
    pub fn scene_facing_label(&self) -> Scene {
        let mut scene = self.scene.clone();
        self.selected_page().label().into_iter().for_each(|label| scene.camera.face(label.origin.normal));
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

    /// The drawn mesh and how it derives from the model, if a label lies on that.
    pub(crate) fn surface(&self) -> Option<&Surface> {
        self.model.surface().map(|surface| &*surface.0)
    }

    /// The true length of a unit of the model's file.
    pub(crate) fn mm_per_file_unit(&self) -> f64 {
        self.model.mm_per_unit / self.mesh().file.from_mesh.matrix3.x_axis.length()
    }

    /// The px of the scene's page in a unit of the mesh, where that lies at its typical size.
    pub(crate) fn px_per_unit(&self) -> f64 {
        let page = self.main_page();
        page.px_per_unit().unwrap_or_else(|| self.mesh().typical_density(page.px_from_uv().matrix2))
    }

    /// The length in the model's file of such a px.
    pub(crate) fn file_units_per_px(&self) -> f64 {
        self.mesh().file.from_mesh.matrix3.x_axis.length() / self.px_per_unit()
    }

    /// To the file's own coordinates, but in metres and with Y up.
    pub(crate) fn gltf_from_mesh(&self) -> DAffine3 {
        let file = self.mesh().file;
        DAffine3::from_scale(DVec3::splat(1e-3 * self.mm_per_file_unit())) * file.upright() * file.from_mesh
    }

    /// The scene's page.
    pub(crate) fn main_page(&self) -> &PlacedPage {
        &self.pages[0]
    }

    /// The page of the selected layer.
    pub(crate) fn selected_page(&self) -> &PlacedPage {
        &self.pages[self.selected_layer().page]
    }

    /// The triangles that hold labels beside the scene's page.
    #[cfg(feature = "gpu")]
    pub(crate) fn overlay(&self) -> Option<&Arc<Overlay>> {
        self.overlay.output.as_ref()
    }

    /// The scene's page and then the labels', if there are any of those.
    pub(crate) fn page_charts(&self) -> Option<Vec<PageChart>> {
        page_charts(&self.pages)
    }

    /// The camera in space, for a picture `aspect` times as wide as it is high.
    pub(crate) fn pose(&self, aspect: f64) -> Pose {
        let page = self.main_page();
        let locate = |point: DVec2| {
            let uv = page.px_from_uv().inverse().transform_point2(point);
            page.chart()
                .filter(|_| page.has_own_uvs())
                .map_or_else(|| self.mesh().locate(uv), |chart| chart.locate(uv))
        };
        self.scene.camera.pose(self.mesh(), locate, aspect)
    }
}
