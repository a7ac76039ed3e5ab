//! Rays in f64, for the tests and the benchmarks. Space is in page px from the page's middle, with y up and z out.

use glam::{DMat3, DVec2, DVec3};
use graver::kurbo::Point;
use graver::scene::{Aim, Scene};

/// `scene` as seen from `degrees` below its normal, about the middle of its page.
pub fn slanted(scene: &Scene, degrees: f64, zoom: f64) -> Scene {
    let mut scene = scene.clone();
    (scene.camera.orbit_degrees, scene.camera.zoom, scene.camera.aim) =
        ([0.0, -degrees], zoom, Aim::Point([0.0; 3]));
    scene
}

/// The eye of such a view of a square page, and the unit direction through a pixel's centre.
pub fn pixel_ray(scene: &Scene, page_px: f64, side: u32, pixel: [u32; 2]) -> (DVec3, DVec3) {
    let turn = DMat3::from_rotation_x(-scene.camera.orbit_degrees[1].to_radians());
    let clip = (DVec2::from(pixel.map(f64::from)) + 0.5) / f64::from(side) * 2.0 - 1.0;
    (
        turn.z_axis * 2.0 * page_px / scene.camera.zoom,
        turn * DVec3::new(0.25 * clip.x, -0.25 * clip.y, -1.0).normalize(),
    )
}

pub fn on_page(point: DVec3, page_px: f64) -> Point {
    Point::new(0.5 * page_px + point.x, 0.5 * page_px - point.y)
}

/// The first point from `start` that is under the surface, by even steps and then halving.
pub fn first_below(start: DVec3, step: DVec3, steps: u32, height: impl Fn(DVec3) -> f64) -> Option<DVec3> {
    let is_below = |point: DVec3| point.z < height(point);
    let below = (1..=steps).map(|count| start + step * f64::from(count)).find(|&point| is_below(point))?;
    let halve = |below: DVec3, power: i32| {
        Some(below - step * 0.5_f64.powi(power)).filter(|&it| is_below(it)).unwrap_or(below)
    };
    Some((1..20).fold(below, halve))
}
