//! The studios that are images. Directions are in view space: x right, y up and z toward the viewer.

use std::f32::consts::{PI, TAU};
use std::sync::{Arc, OnceLock};

use glam::{FloatExt, Vec3};

use crate::import::environment::{direction_at, prefiltered};
use crate::map::decode::field::smoothstep;
use crate::map::pyramid::Pyramid;
use crate::scene::Studio;

const WIDTH: u32 = 512;
/// Toward the lamp's usual place, where each studio is brightest.
const KEY: Vec3 = Vec3::new(-0.5, 0.59, 0.634);

/// It is made on first use. The shaders draw the classic studio themselves.
pub(super) fn image(studio: Studio) -> Option<&'static Arc<Pyramid>> {
    static IMAGES: [OnceLock<Arc<Pyramid>>; 3] = [const { OnceLock::new() }; 3];
    let (index, radiance): (usize, fn(Vec3) -> Vec3) = match studio {
        Studio::Classic => return None,
        Studio::Jeweller => (0, jeweller),
        Studio::Daylight => (1, daylight),
        Studio::Sunset => (2, sunset),
    };
    Some(IMAGES[index].get_or_init(|| prefiltered(WIDTH, false, |uv| radiance(direction_at(uv))).into()))
}

/// From 0 at `from` to 1 at `to`.
fn ramp(from: f32, to: f32, x: f32) -> f32 {
    smoothstep((x - from) / (to - from))
}

/// 1 over a `share` of each unit of `x`, about the whole numbers.
fn stripes(x: f32, share: f32, blur: f32) -> f32 {
    ramp(0.5 * share + blur, 0.5 * share - blur, (x - x.round()).abs())
}

fn jeweller(to: Vec3) -> Vec3 {
    let latitude = |axis: Vec3| to.dot(axis.normalize()).clamp(-1.0, 1.0).asin();
    // Each strip has one hard edge and fades toward the other.
    let across = (latitude(Vec3::new(0.8, -0.6, 0.0)) / 0.62 + 0.52).rem_euclid(1.0);
    let strip = ramp(0.14, 0.26, across) * ramp(1.0, 0.1, across).powi(2);
    let along = 0.4.lerp(1.0, stripes(latitude(Vec3::new(0.6, 0.8, 0.0)) / 0.9 - 0.12, 0.6, 0.2));
    let key = 0.5 + 0.5 * to.dot(KEY);
    let tint = Vec3::new(0.8, 0.9, 1.1).lerp(Vec3::new(1.05, 1.0, 0.92), key);
    tint * (0.06
        + 0.08 * key.powi(3)
        + strip * along * (0.8 + 0.9 * key.powi(3))
        + 2.0 * ramp(0.93, 0.95, to.dot(KEY)))
}

fn daylight(to: Vec3) -> Vec3 {
    let (around, up) = (to.x.atan2(to.z) / TAU, to.y.asin() / PI);
    let key = 0.5 + 0.5 * to.dot(KEY);
    let bays = stripes(7.0 * around + 0.3, 0.4, 0.015);
    let panes = stripes(21.0 * around + 0.4, 0.8, 0.04) * stripes(11.0 * up, 0.9, 0.04);
    let windows = bays * panes * ramp(-0.07, -0.06, up) * ramp(0.24, 0.23, up);
    let skylights = ramp(0.3, 0.32, up) * stripes(3.0 * to.x, 0.4, 0.05);
    let sunlit = stripes(7.0 * around + 0.3 + 2.0 * up, 0.4, 0.08) * ramp(-0.42, -0.3, up);
    let room = (Vec3::new(0.13, 0.075, 0.04) * (1.0 + 7.0 * sunlit))
        .lerp(Vec3::splat(0.06 + 0.08 * key), ramp(-0.15, -0.14, up));
    room + Vec3::new(0.88, 0.96, 1.1) * (windows + 0.7 * skylights) * (0.7 + 1.4 * key.powi(4))
}

fn sunset(to: Vec3) -> Vec3 {
    let sun = Vec3::new(-0.6, 0.3, 0.742);
    // The water mirrors the sky.
    let mirrored = to.with_y((to.y + 0.08).abs());
    let (glow, height) = ((0.5 + 0.5 * mirrored.dot(sun)).clamp(0.0, 1.0), mirrored.y);
    let sky = (Vec3::new(1.0, 0.52, 0.22) * (0.3 + 1.3 * glow.powi(6)))
        .lerp(Vec3::new(0.07, 0.13, 0.3), ramp(-0.1, 0.6, height));
    let waves =
        4.5 * height + 0.5 * (3.0 * to.x + 1.0).sin() * height + 0.12 * (7.0 * to.z + 5.0 * to.x).sin();
    let clouds = stripes(waves, 0.3, 0.14)
        * ramp(0.05, 0.2, height)
        * Vec3::new(1.0, 0.74, 0.6)
        * (0.45 + glow.powi(4));
    let hills = 0.1.lerp(1.0, ramp(0.0, 0.02, height - 0.05 - 0.025 * (9.0 * to.x).sin()));
    (sky + clouds) * hills * 0.35.lerp(1.0, ramp(-0.1, -0.06, to.y))
        + Vec3::new(30.0, 21.0, 11.0) * ramp(0.996, 0.998, to.dot(sun))
}
