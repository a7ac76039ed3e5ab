//! Grey and colour pixels, and images of them.

use glam::Vec3;
use image::DynamicImage;

use crate::curves::grid::{Grid, Texel};
use crate::generate::field::Domain;

/// Values from 0 to 1, as a file stores them.
pub(super) trait Pixel: Texel {
    const CHANNELS: usize;

    fn from_rgb(rgb: Vec3) -> Self;
    fn channels(&mut self) -> &mut [f32];
    fn brightness(self) -> f32;
    fn squared_difference(self, other: Self) -> f32;
}

impl Pixel for f32 {
    const CHANNELS: usize = 1;

    fn from_rgb(rgb: Vec3) -> Self {
        rgb.x
    }

    fn channels(&mut self) -> &mut [f32] {
        std::slice::from_mut(self)
    }

    fn brightness(self) -> f32 {
        self
    }

    fn squared_difference(self, other: Self) -> f32 {
        (self - other) * (self - other)
    }
}

impl Pixel for Vec3 {
    const CHANNELS: usize = 3;

    fn from_rgb(rgb: Vec3) -> Self {
        rgb
    }

    fn channels(&mut self) -> &mut [f32] {
        AsMut::<[f32; 3]>::as_mut(self)
    }

    /// The luma of ITU-R BT.709.
    fn brightness(self) -> f32 {
        self.dot(Vec3::new(0.2126, 0.7152, 0.0722))
    }

    fn squared_difference(self, other: Self) -> f32 {
        self.distance_squared(other)
    }
}

/// `image` stretched over a page, without its alpha. Float values are clamped to the range 0 to 1.
pub(super) fn to_grid<P: Pixel>(image: DynamicImage, domain: Domain) -> Grid<P> {
    let image = image.into_rgb32f();
    let clipped = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
    let pixels = image.pixels().map(|pixel| P::from_rgb(pixel.0.map(clipped).into())).collect();
    domain.grid([image.width() as usize, image.height() as usize], pixels)
}
