//! What lies under the pointer.

use glam::{DVec2, Mat2};
use kurbo::Point;

use super::Engraving;
use super::placed::PlacedPage;
use crate::map::decode::Pixel;
use crate::map::stack::decoder::{Decoder, OtherPage};
use crate::map::stack::probe::Track;
use crate::mesh::Hit;
use crate::scene::Pose;

impl Engraving {
    /// The px of `page` that lies at a point of the model, if any does.
    fn point_on(&self, page: &PlacedPage, hit: &Hit) -> Option<Point> {
        let (uv, size) = (page.uv_at(hit)?, DVec2::new(page.size.width, page.size.height));
        let point = page.px_from_uv().transform_point2(uv - page.copy_origin(uv));
        let point = DVec2::select(page.wrapped_axes(), point.rem_euclid(size), point);
        let point = Point::new(point.x, point.y);
        let is_blank = !page.has_own_uvs() && self.mesh().is_blank(hit.triangle);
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
            let texel =
                point.map_or(DVec2::ZERO, |point| DVec2::new(point.x, point.y) / cut.map.grid.texel_px);
            let mut pixel = Pixel::at(&cut.section.params, texel);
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

/// Follows the pointer's ray from the bare surface on to the relief, as the picture does.
pub(crate) struct Parallax<'a> {
    engraving: &'a Engraving,
    decoder: Decoder<'a>,
}

impl<'a> Parallax<'a> {
    /// `None` if the picture has none.
    pub fn new(engraving: &'a Engraving) -> Option<Self> {
        engraving
            .has_parallax()
            .then(|| Self { engraving, decoder: Decoder::new(engraving.model_stack(), None) })
    }

    /// The point of the bare surface under the relief that is seen at `hit`.
    pub fn seen(&self, hit: Hit, pose: &Pose) -> Hit {
        /// The step on the mesh over which the ray's way on each page is measured.
        const STEP: f64 = 1e-5;
        let Self { engraving, decoder } = self;
        let setback = pose.setback(engraving.range_on_model(&decoder.stack, decoder.bounds().whole()));
        let ray = (hit.position - pose.eye() - setback * pose.world_from_view().z_axis).normalize();
        let climb = ray.dot(hit.normal);
        let ahead =
            |length: f64| engraving.mesh().nearest(hit.position + length * (ray - climb * hit.normal));
        let (next, pace) = (ahead(STEP), (1.0 - climb * climb).sqrt());
        let mut px_per_unit = engraving.px_per_unit();
        let track = |(placed, page): (&PlacedPage, u32)| {
            let cut = decoder.stack.maps.iter().find(|cut| cut.page == page)?;
            let (uv, px_from_uv) = (placed.uv_at(&hit)?, placed.px_from_uv());
            let step_px = cut.scale * px_from_uv.transform_vector2(placed.uv_at(&next)? - uv);
            if page == 0 && !placed.placement.has_true_width() {
                // The depth stretches with the page.
                px_per_unit = step_px.length() / (STEP * pace);
            }
            let texel = px_from_uv.transform_point2(uv - placed.copy_origin(uv)) / cut.map.grid.texel_px;
            Some(Track {
                page,
                pixel: Pixel::at(&cut.section.params, texel),
                heading: (pace * step_px.try_normalize()?).as_vec2(),
            })
        };
        let tracks = Vec::from_iter(engraving.pages.iter().zip(0..).filter_map(track));
        if climb >= 0.0 || tracks.is_empty() {
            return hit;
        }
        let t = decoder.march(&tracks, climb as f32, 0.0).t;
        ahead(f64::from(t) * decoder.stack.grid().texel_px / px_per_unit)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use kurbo::{BezPath, Size};

    use super::*;
    use crate::base::Length;
    use crate::curves::Network;
    use crate::scene::{Scene, Source};

    #[test]
    fn the_pointer_lands_on_the_wall_that_is_seen() {
        let line = BezPath::from_svg("M-9 50H109").unwrap();
        let mut scene = Scene::new(Source::Network(Arc::new(
            Network::from_paths(Size::new(100.0, 100.0), &[line], &[]).unwrap(),
        )));
        (scene.width, scene.depth, scene.parallax) = (Length::px(6.0), Some(Length::px(6.0)), true);
        scene.camera.orbit_degrees = [0.0, -45.0];
        let engraving = Engraving::new(scene).unwrap();
        let pose = engraving.pose(1.0);
        let bare = engraving.mesh().cast(pose.ray(DVec2::ZERO)).unwrap();
        // The ray enters over the crease and meets the far wall halfway up.
        let seen = engraving.source_point(&Parallax::new(&engraving).unwrap().seen(bare, &pose)).unwrap();
        assert!(seen.distance(Point::new(50.0, 47.0)) < 0.01, "{seen}");
    }
}
