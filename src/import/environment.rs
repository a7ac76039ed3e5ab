//! Equirectangular environments in linear light, prefiltered for GGX (Karis 2013).

use std::f32::consts::{PI, TAU};
use std::path::Path;

use glam::{BVec2, IVec2, Quat, UVec2, Vec2, Vec3, Vec4};

use super::image::open_image;
use crate::Result;
use crate::map::pyramid::{Level, Pyramid};

/// The width of the level whose alpha is 1. Each finer one has half the alpha.
pub(crate) const ROUGHEST_LEVEL_WIDTH: u32 = 16;
/// Enough for a mirror's reflection and a backdrop slightly out of focus.
const MAX_WIDTH: u32 = 4096;
/// In wider levels the lobe is under half a degree, and is left out.
const WIDEST_FILTERED: u32 = 1024;
/// A level gets this many samples in all, within the next limits for each texel.
const SAMPLES: u32 = 1 << 20;
const SAMPLES_A_TEXEL: [u32; 2] = [16, 1024];
const AROUND: BVec2 = BVec2::new(true, false);

pub(crate) fn open_environment(path: &Path) -> Result<Pyramid> {
    /// Within the range of the f16 in which it is drawn.
    const BRIGHTEST: f32 = 6e4;
    let image = open_image(path)?;
    let gamma = if image.color().bytes_per_pixel() / image.color().channel_count() == 4 { 1.0 } else { 2.2 };
    let image = image.into_rgb32f();
    let texel = |at: IVec2| {
        let stored = Vec3::from(image.get_pixel(at.x as u32, at.y as u32).0);
        stored.map(|value| if value > 0.0 { value.min(BRIGHTEST).powf(gamma) } else { 0.0 }).extend(1.0)
    };
    let source = Pyramid::new(Level::from_fn(UVec2::from(image.dimensions()), texel));
    let width = image.width().next_power_of_two().clamp(16 * ROUGHEST_LEVEL_WIDTH, MAX_WIDTH);
    let level = (image.width() as f32 / width as f32).log2().max(0.0);
    Ok(prefiltered(width, true, |uv| source.sample(uv, level, AROUND).truncate()))
}

/// With +Y at the top, and -Z in the middle.
#[cfg(any(test, feature = "gpu"))]
pub(crate) fn direction_at(uv: Vec2) -> Vec3 {
    let ((right, forward), (level, up)) = ((TAU * (uv.x - 0.5)).sin_cos(), (PI * uv.y).sin_cos());
    Vec3::new(level * right, up, -level * forward)
}

/// The levels of an environment whose `radiance` is given at each UV. The `width` is a power of two.
/// It `keeps_finest` as it is, for a backdrop and for mirrors.
pub(crate) fn prefiltered(width: u32, keeps_finest: bool, radiance: impl Fn(Vec2) -> Vec3 + Sync) -> Pyramid {
    let size = UVec2::new(width, width / 2);
    // Alpha holds each texel's solid angle, so that the poles do not outweigh it in the coarser levels.
    let mut source = Pyramid::new(Level::from_fn(size, |at| {
        let uv = (at.as_vec2() + 0.5) / size.as_vec2();
        radiance(uv).extend(1.0) * (PI * uv.y).sin()
    }));
    let unweighted = |texel: &mut Vec4| *texel /= texel.w;
    source.levels.iter_mut().flat_map(|level| &mut level.texels).for_each(unweighted);
    let level = |(index, sharp): (usize, &Level)| match sharp.size.x {
        width if width > WIDEST_FILTERED || (keeps_finest && index == 0) => sharp.clone(),
        _ => convolved(&source, sharp.size),
    };
    let levels = source.levels.iter().take_while(|level| level.size.x >= ROUGHEST_LEVEL_WIDTH);
    Pyramid { levels: levels.enumerate().map(level).collect() }
}

/// One look at the source. Its UV is that for a texel at u = 0.
struct Tap {
    uv: Vec2,
    level: f32,
    weight: f32,
}

/// Filtered importance sampling (Krivanek and Colbert 2008), with the view along the normal.
fn convolved(source: &Pyramid, size: UVec2) -> Level {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let alpha_squared = (ROUGHEST_LEVEL_WIDTH as f32 / size.x as f32).powi(2);
    let count = (SAMPLES / size.element_product()).clamp(SAMPLES_A_TEXEL[0], SAMPLES_A_TEXEL[1]);
    let texel_radians = TAU / source.size().x as f32;
    let tap = |row: u32, index: u32| {
        // The samples crowd toward the lobe's tail, which is faint but may hold the sun.
        let rest = 1.0 - (index as f32 + 0.5) / count as f32;
        let (share, density) = (1.0 - rest * rest, 2.0 * rest);
        let cos_squared = (1.0 - share) / (1.0 + (alpha_squared - 1.0) * share);
        let distribution = alpha_squared / (PI * (cos_squared * (alpha_squared - 1.0) + 1.0).powi(2));
        let cosine = 2.0 * cos_squared - 1.0;
        let around = Vec2::from_angle(GOLDEN_ANGLE * index as f32) * (1.0 - cosine * cosine).max(0.0).sqrt();
        let tilt = Quat::from_rotation_x(PI * (row as f32 + 0.5) / size.y as f32);
        let to = tilt * Vec3::new(around.x, cosine, around.y);
        let solid_angle = 4.0 * density / (distribution * count as f32);
        (cosine > 0.0).then(|| Tap {
            uv: Vec2::new(to.x.atan2(to.z) / TAU, to.y.clamp(-1.0, 1.0).acos() / PI),
            level: (solid_angle.sqrt() / texel_radians).log2().max(0.0).round(),
            weight: cosine * density,
        })
    };
    // The texels of a row differ only by a turn about the pole.
    let rows =
        Vec::from_iter((0..size.y).map(|row| Vec::from_iter((0..count).filter_map(|index| tap(row, index)))));
    Level::from_fn(size, |at| {
        let shift = Vec2::X * (at.x as f32 + 0.5) / size.x as f32;
        let sum: Vec4 = rows[at.y as usize]
            .iter()
            .map(|tap| tap.weight * source.sample(tap.uv + shift, tap.level, AROUND))
            .sum();
        sum / sum.w
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_level_is_the_integral_of_ggx_over_the_sphere() {
        let radiance = |to: Vec3| {
            0.1 + f32::from(to.y > 0.3) + 20.0 * f32::from(to.dot(Vec3::new(0.6, 0.64, 0.48)) > 0.98)
        };
        let pyramid = prefiltered(256, true, |uv| Vec3::splat(radiance(direction_at(uv))));
        let grid = |side: u32| {
            (0..side * side)
                .map(move |index| (UVec2::new(index % side, index / side).as_vec2() + 0.5) / side as f32)
        };
        for level in &pyramid.levels[1..] {
            let alpha_squared = (16.0 / level.size.x as f32).powi(2);
            let errors = grid(8).map(|uv| {
                let at = (uv * level.size.as_vec2()).as_uvec2();
                let normal = direction_at((at.as_vec2() + 0.5) / level.size.as_vec2());
                let weighted = |uv: Vec2| {
                    let (to, area) = (direction_at(uv), (PI * uv.y).sin());
                    let cos_squared = 0.5 + 0.5 * normal.dot(to);
                    Vec2::new(radiance(to), 1.0) * area * normal.dot(to).max(0.0)
                        / (cos_squared * (alpha_squared - 1.0) + 1.0).powi(2)
                };
                let sum: Vec2 = grid(256).map(weighted).sum();
                (level.texels[(at.y * level.size.x + at.x) as usize].x * sum.y / sum.x - 1.0).abs()
            });
            let mean = errors.sum::<f32>() / 64.0;
            assert!(mean < 0.05, "{} wide: {mean}", level.size.x);
        }
    }
}
