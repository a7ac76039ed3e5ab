//! Reads a model's textures on the CPU. Values run from 0 to 1.

use glam::{IVec2, UVec2, Vec2, Vec4};
use image::RgbaImage;

use super::Wrap;

pub(crate) fn size(image: &RgbaImage) -> UVec2 {
    image.dimensions().into()
}

pub(crate) fn to_bytes(value: Vec4) -> [u8; 4] {
    value.to_array().map(|channel| (channel * 255.0 + 0.5) as u8)
}

pub(crate) fn from_bytes(bytes: [u8; 4]) -> Vec4 {
    Vec4::from(bytes.map(f32::from)) / 255.0
}

/// Bilinear.
pub(crate) fn sample(image: &RgbaImage, wrap: [Wrap; 2], uv: Vec2) -> Vec4 {
    let size = size(image).as_ivec2();
    let position = (uv * size.as_vec2() - 0.5).clamp(Vec2::splat(-1e9), Vec2::splat(1e9));
    let (first, share) = (position.floor().as_ivec2(), position - position.floor());
    let texel = |at: IVec2| {
        let [x, y] = [0, 1].map(|axis| match (wrap[axis], size[axis]) {
            (Wrap::Repeat, side) => at[axis].rem_euclid(side),
            (Wrap::Mirror, side) => at[axis].rem_euclid(2 * side).min((-1 - at[axis]).rem_euclid(2 * side)),
            (Wrap::Clamp, side) => at[axis].clamp(0, side - 1),
        });
        from_bytes(image.get_pixel(x as u32, y as u32).0)
    };
    let row = |y: i32| texel(first + IVec2::new(0, y)).lerp(texel(first + IVec2::new(1, y)), share.x);
    row(0).lerp(row(1), share.y)
}
