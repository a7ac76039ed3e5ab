//! The area that shapes are limited to.

use super::region::{Region, Side};
use super::{Area, Frame};

/// An area with an index of its boundary, since many shapes share one clip.
pub(crate) struct Clip {
    area: Area,
    pub(super) region: Region,
}

impl Clip {
    pub fn new(area: Area, frame: &Frame) -> Self {
        Self { region: Region::within(&area.boundary, frame), area }
    }

    /// The part of `area` within the clip, or `None` if the sweep fails.
    pub fn apply(&self, area: &Area, frame: &Frame) -> Option<Area> {
        match self.region.side_of_rect(area.boundary.control_box()) {
            Some(Side::Inside) => Some(area.clone()),
            Some(_) => Some(Area::default()),
            None => area.intersection(&self.area, frame),
        }
    }
}
