//! Moving, turning and sizing a label with the pointer.

use egui::{Pos2, Vec2};
use glam::DVec3;

use super::label_frame::{Handle, LabelFrame};
use super::picker::Picker;
use crate::base::Length;
use crate::mesh::Hit;
use crate::scene::{Placement, Scene};

/// A press that moves less than this many points is a click.
pub const CLICK_DISTANCE: f32 = 3.0;
/// A turn snaps to a multiple of 45 degrees from within this many.
const SNAP_DEGREES: f64 = 2.5;
/// An up within 32 degrees of the normal would spin the page as it moves.
const MAX_UP_COSINE: f64 = 0.85;

/// A drag that is under way.
pub struct LabelDrag {
    /// `None` moves the label.
    handle: Option<Handle>,
    start: Pos2,
    centre: Pos2,
    /// From the pointer to the label's centre, while that moves.
    grip: Vec2,
    has_moved: bool,
    before: Placement,
    /// The up that the user chose, in the mesh's space.
    chosen_up: Option<DVec3>,
}

impl LabelDrag {
    /// `None` beside the model and the handles, and if there is no label.
    pub fn begin(picker: &Picker, start: Pos2, before: Placement) -> Option<Self> {
        let (engraving, frame) = (picker.engraving, LabelFrame::new(picker));
        let normal = engraving.selected_page().label()?.origin.normal;
        let (handle, hit) = (frame.as_ref().and_then(|frame| frame.handle_at(start)), picker.hit(start));
        let centre = frame.map_or(start, |frame| frame.centre);
        let is_on_page = hit
            .and_then(|hit| engraving.selected_page().uv_at(&hit))
            .is_some_and(|uv| uv.floor().length() == 0.0);
        let is_held = is_on_page
            && engraving.selected_page().label().is_some_and(|label| picker.shows(label.origin.position));
        let grip = if is_held { centre - start } else { Vec2::ZERO };
        // On top of the model, an up was most likely set by an earlier drag.
        let up = before.up.filter(|_| normal.y.abs() < MAX_UP_COSINE);
        let chosen_up =
            up.map(|up| engraving.mesh().file.from_mesh.inverse().transform_vector3(up.into()).normalize());
        (handle.is_some() || hit.is_some()).then_some(Self {
            handle,
            start,
            centre,
            grip,
            has_moved: false,
            before,
            chosen_up,
        })
    }

    /// Continues the drag to `position`, where it may end.
    pub fn drag(&mut self, picker: &Picker, position: Pos2, is_last: bool, scene: &mut Scene) {
        self.has_moved |= position.distance(self.start) > CLICK_DISTANCE;
        let source = scene.label_source().clone();
        let (from, to, placement) =
            (self.start - self.centre, position - self.centre, scene.label_placement_mut());
        match self.handle {
            Some(Handle::Size) if self.has_moved => {
                let mm = picker.engraving.mm_on_model(self.before.label_size(&source).0);
                let factor = f64::from(to.length().max(CLICK_DISTANCE) / from.length());
                placement.set_label_size(&source, Length::mm(factor * mm).rounded());
            }
            Some(Handle::Turn) if self.has_moved => {
                let degrees = self.before.turn_degrees + f64::from(to.angle() - from.angle()).to_degrees();
                let snapped = 45.0 * (degrees / 45.0).round();
                let degrees =
                    if (degrees - snapped).abs() < SNAP_DEGREES { snapped } else { degrees.round() };
                placement.turn_degrees = 180.0 - (180.0 - degrees).rem_euclid(360.0);
            }
            None if self.has_moved || is_last => {
                let target = if self.has_moved { position + self.grip } else { position };
                if let Some(hit) = picker.hit(target) {
                    placement.place = Some(picker.engraving.place_at(hit.position));
                    placement.up = self.up_at(picker, &hit);
                }
            }
            _ => {}
        }
    }

    /// The user's own, or else the model's. Where neither lies along the surface, it is the axis that points most
    /// nearly up the picture.
    fn up_at(&self, picker: &Picker, hit: &Hit) -> Option<[f64; 3]> {
        let serves = |up: &DVec3| up.dot(hit.normal).abs() < MAX_UP_COSINE;
        if self.chosen_up.as_ref().is_some_and(serves) {
            return self.before.up;
        } else if serves(&DVec3::Y) {
            return None;
        }
        let up_the_picture = picker.pose.world_from_view().y_axis;
        let axis = [DVec3::X, DVec3::NEG_X, DVec3::Z, DVec3::NEG_Z]
            .into_iter()
            .max_by(|one, other| one.dot(up_the_picture).total_cmp(&other.dot(up_the_picture)))?;
        Some(
            (picker.engraving.mesh().file.from_mesh.transform_vector3(axis).normalize().round() + 0.0).into(),
        )
    }
}
