//! Chooses a place and a size for a label that the user has not placed yet.

use glam::DVec3;

use super::Engraving;
use super::placed::{PageRequest, PlacedPage, WHOLE_PAGE};
use super::stage::Budget;
use crate::Progress;
use crate::base::{Length, PX_PER_MM};
use crate::import::FONT_SIZE_PX;
use crate::mesh::Mesh;
use crate::scene::{Place, Scene, Source};

/// The shares of its size at which a new label is tried, until it fits.
const SIZE_SHARES: [f64; 5] = [1.0, 0.7, 0.5, 0.35, 0.25];
/// Another side takes the label from the front only if it is this many times as large.
const FRONT_PREFERENCE: f64 = 1.3;
/// A side is passed over unless the surface in its middle faces outward within this angle, 45 degrees.
const MIN_FACING_COSINE: f64 = 0.7;

impl Engraving {
    /// The scene with its label moved into view, and made smaller if it would not fit there. It goes on the
    /// model's broadest side and the camera turns to that, unless the camera has been turned already.
    /// A scene without a label comes back as it is.
    pub fn scene_with_label_in_view(&self) -> Scene {
        let (mesh, mut scene) = (self.mesh(), self.scene.clone());
        if self.selected_page().label().is_some() && scene.camera == Default::default() {
            scene.camera.face(broadest_side(mesh));
        }
        let toward_eye = scene.camera.pose(mesh, |_| None, 1.0).world_from_view().z_axis;
        let point = mesh.middle_of_side(toward_eye).map(|hit| hit.position);
        self.with_label_at(scene, point.unwrap_or(toward_eye * mesh.support(toward_eye)))
    }

    /// `scene` with a label that fits at a point of the mesh. Text is sized by its letters from then on.
    pub(crate) fn with_label_at(&self, mut scene: Scene, point: DVec3) -> Scene {
        if self.selected_page().label().is_none() {
            return scene;
        }
        let (page, source) = (self.selected_page(), scene.label_source().clone());
        let placement = scene.label_placement_mut();
        let asked = *placement;
        placement.place = Some(self.place_at(point));
        if matches!(source, Source::Text { .. }) {
            placement.text_size.get_or_insert(self.text_size());
        }
        if asked.page_size.or(asked.text_size).is_some() {
            return scene;
        }
        let full_mm = self.mm_on_model(placement.label_size(&source).0);
        for share in SIZE_SHARES {
            placement.set_label_size(&source, Length::mm(share * full_mm).rounded());
            let request =
                PageRequest { size: page.size, placement: *placement, source: &source, tile: page.tile };
            let placed = PlacedPage::new(request, &self.model, &[], Budget::Unlimited(&Progress::default()));
            if placed.is_ok_and(|placed| placed.label().is_some_and(|label| label.coverage >= WHOLE_PAGE)) {
                break;
            }
        }
        scene
    }

    /// The place of a point of the mesh.
    pub(crate) fn place_at(&self, point: DVec3) -> Place {
        let from_mesh = self.mesh().file.from_mesh;
        // Six digits of the model's size keep a scene file readable.
        let steps = 10_f64.powf(6.0 - from_mesh.matrix3.x_axis.length().log10().floor());
        Place::Point(((from_mesh.transform_point3(point) * steps).round() / steps).into())
    }

    /// The size of a text's font as it lies now, before the placement's scale.
    pub(crate) fn text_size(&self) -> Length {
        let page = self.selected_page();
        Length::mm(page.magnification.unwrap_or(1.0) * FONT_SIZE_PX / PX_PER_MM / page.placement.scale)
            .rounded()
    }
}

fn broadest_side(mesh: &Mesh) -> DVec3 {
    let size = DVec3::from(DVec3::AXES.map(|axis| mesh.support(axis) + mesh.support(-axis)));
    let sides = [
        (DVec3::Y, size.x * size.z / FRONT_PREFERENCE),
        (DVec3::X, size.y * size.z),
        (DVec3::Z, size.x * size.y * FRONT_PREFERENCE),
    ];
    let faces_out = |&(axis, _): &(DVec3, f64)| {
        mesh.middle_of_side(axis).is_some_and(|hit| hit.normal.dot(axis).abs() > MIN_FACING_COSINE)
    };
    sides
        .into_iter()
        .filter(faces_out)
        .max_by(|one, other| one.1.total_cmp(&other.1))
        .map_or(DVec3::Z, |side| side.0)
}
