//! What lies under the pointer.

use glam::{DVec2, Mat2, Vec2};
use kurbo::Point;

use super::Engraving;
use super::placed::PlacedPage;
use crate::map::decode::Pixel;
use crate::map::stack::decoder::{Decoder, OtherPage};
use crate::mesh::Hit;

impl Engraving {
    /// The px of `page` that lies at a point of the model, if any does.
    fn point_on(&self, page: &PlacedPage, hit: &Hit) -> Option<Point> {
        let (uv, size) = (page.uv_at(hit)?, DVec2::new(page.size.width, page.size.height));
        let point = page.px_from_uv().transform_point2(uv - page.copy_origin(uv));
        let point = DVec2::select(page.wrapped_axes(), point.rem_euclid(size), point);
        let point = Point::new(point.x, point.y);
        let is_blank = page.label().is_none() && self.mesh().is_blank(hit.triangle);
        (page.size.to_rect().contains(point) && !is_blank).then_some(point)
    }

    /// The px of the selected layer's source that lies at a point of the model.
    pub(crate) fn source_point(&self, hit: &Hit) -> Option<Point> {
        let (point, curves) = (self.point_on(self.selected_page(), hit)?, &self.selected_layer().curves);
        let mut points = curves.copies().iter().map(|copy| copy.inverse() * point);
        points.clone().find(|&point| curves.unedited().page().to_rect().contains(point)).or(points.next())
    }

    /// The topmost layer that cuts the model at the first of these points that any does.
    pub(crate) fn layer_at(&self, mut hits: impl Iterator<Item = Hit>) -> Option<usize> {
        let decoder = Decoder::new(self.model_stack(), None);
        let pixel_on = |page: u32, hit: &Hit| {
            let cut = decoder.stack.maps.iter().find(|cut| cut.page == page)?;
            let point = self.point_on(&self.pages[page as usize], hit);
            let texel = point
                .map_or(DVec2::ZERO, |point| DVec2::new(point.x, point.y) / cut.map.grid.texel_px)
                .as_vec2();
            let mut pixel =
                Pixel::new(&cut.section.params, texel.floor(), texel.fract_gl(), Vec2::ZERO, Vec2::ZERO);
            pixel.on_page = point.is_some();
            Some(pixel)
        };
        hits.find_map(|hit| {
            let other =
                |page: u32| Some(OtherPage { page, pixel: pixel_on(page, &hit)?, turn: Mat2::IDENTITY });
            decoder
                .relief(&pixel_on(0, &hit)?, &Vec::from_iter((1..self.pages.len() as u32).filter_map(other)))
                .layer
        })
    }
}
