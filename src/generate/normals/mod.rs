//! Photometric stereo: a surface's normals, colour and height from photographs under known lights.
//!
//! ```no_run
//! use graver::Progress;
//! use graver::generate::normals::{Map, Photographs};
//!
//! let photographs = Photographs::open(&["left.jpg", "right.jpg", "top.jpg"])?;
//! let lights = [[-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]];
//! photographs.solve(&lights, &Progress::default())?.save(Map::Normal, "normal.png".as_ref())?;
//! # Ok::<(), graver::Error>(())
//! ```

mod height;
mod solve;

use std::path::{Path, PathBuf};

use glam::{DVec2, DVec3, Vec2, Vec3};
use image::{DynamicImage, ImageBuffer, Rgb32FImage};
use kurbo::Size;
use rayon::prelude::*;

use super::grain::{quantised, write_png};
use crate::base::colour::{linear_from_srgb, srgb_from_linear};
use crate::base::files::require_extension;
use crate::curves::grid::Grid;
use crate::import::image::open_image;
use crate::{Error, Progress, Result};
use solve::Solver;

const MAX_PHOTOGRAPHS: usize = 64;
/// Rec. 709's.
const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

/// Of one surface from one place, in linear light.
pub struct Photographs(Vec<(PathBuf, Rgb32FImage)>);

/// What the photographs show at each pixel.
pub struct Measured {
    size: [u32; 2],
    /// The normal, with +Y up the picture, and the linear albedo.
    pixels: Vec<(Vec3, Vec3)>,
}

/// A 16-bit image of a measured surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Map {
    /// (n + 1) / 2, with green up.
    Normal,
    /// sRGB, without the shading.
    Colour,
    /// From black at the lowest point to white at the highest.
    Height,
    /// Dark in grooves and bright on ridges, whatever their colour. The tracer can read it.
    Curvature,
}

impl Photographs {
    /// Files of 8 bits are sRGB, and deeper ones linear.
    ///
    /// # Errors
    /// If there are fewer than 3 or more than 64, one cannot be read, or their sizes differ.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Self> {
        if !(3..=MAX_PHOTOGRAPHS).contains(&paths.len()) {
            return Err(Error::Invalid(format!(
                "{} photographs cannot be used; give from 3 to {MAX_PHOTOGRAPHS}",
                paths.len()
            )));
        }
        let (mut all, linear) = (
            Vec::<(PathBuf, Rgb32FImage)>::new(),
            Vec::from_iter((0..=255_u8).map(|value| linear_from_srgb(f32::from(value) / 255.0))),
        );
        for path in paths.iter().map(AsRef::as_ref) {
            let image = open_image(path)?;
            let (is_srgb, mut image) = (image.as_flat_samples_u8().is_some(), image.into_rgb32f());
            // The comparison also turns NaN into black.
            image.par_iter_mut().for_each(|value| {
                *value = if is_srgb {
                    linear[(255.0 * *value + 0.5) as usize]
                } else if *value > 0.0 {
                    value.min(1e6)
                } else {
                    0.0
                }
            });
            if let Some((first, other)) =
                all.first().filter(|first| first.1.dimensions() != image.dimensions())
            {
                let [own, wanted] =
                    [&image, other].map(|image| format!("{} x {}", image.width(), image.height()));
                let cause = format!(
                    "it is {own} pixels, but {} is {wanted}; give photographs of one size",
                    first.display()
                );
                return Err(Error::read(path.display(), cause));
            }
            all.push((path.into(), image));
        }
        Ok(Self(all))
    }

    /// Each photograph's light, from its highlight on a mirror ball with this centre and radius in pixels.
    ///
    /// # Errors
    /// If the ball is not in the picture, or shows no highlight.
    pub fn lights_from_ball(&self, [x, y, radius]: [f64; 3]) -> Result<Vec<[f64; 3]>> {
        let light = |(path, image): &(PathBuf, Rgb32FImage)| {
            let on_ball = image.enumerate_pixels().filter_map(|(column, row, pixel)| {
                let place = DVec2::new(f64::from(column) + 0.5 - x, y - f64::from(row) - 0.5) / radius;
                (radius > 0.0 && place.length() < 1.0)
                    .then(|| place.extend(LUMINANCE.dot(pixel.0.into()).into()))
            });
            let pixels = Vec::from_iter(on_ball);
            let peak = pixels.iter().map(|pixel| pixel.z).fold(0.0, f64::max);
            let weighted = pixels.iter().map(|pixel| pixel.with_z(1.0) * (pixel.z - 0.6 * peak).max(0.0));
            let (sum, mean) = (
                weighted.sum::<DVec3>(),
                pixels.iter().map(|pixel| pixel.z).sum::<f64>() / pixels.len() as f64,
            );
            if mean.is_nan() || peak <= 3.0 * mean {
                return Err(Error::read(
                    path.display(),
                    "the ball shows no highlight there; check its centre and radius, in pixels",
                ));
            }
            let place = sum.truncate() / sum.z;
            Ok(DVec3::NEG_Z.reflect(place.extend((1.0 - place.length_squared()).sqrt())).into())
        };
        self.0.iter().map(light).collect()
    }

    /// Takes one direction toward the light for each photograph, with +X right, +Y up and +Z toward the camera.
    /// The lights are equally bright.
    ///
    /// # Errors
    /// If their number is wrong, they lie in one plane or behind the surface, or the work is cancelled.
    pub fn solve(&self, lights: &[[f64; 3]], progress: &Progress) -> Result<Measured> {
        if lights.len() != self.0.len() {
            return Err(Error::Invalid(format!(
                "there are {} photographs and {} lights; give one {} for each",
                self.0.len(),
                lights.len(),
                crate::Setting::Light
            )));
        }
        let (solver, (width, height)) = (Solver::new(lights)?, self.0[0].1.dimensions());
        let pixel = |x: u32, y: u32| {
            let colours = || self.0.iter().map(|(_, image)| Vec3::from(image.get_pixel(x, y).0));
            let (normal, used) = solver.normal(&smallvec::SmallVec::<[f32; 16]>::from_iter(
                colours().map(|colour| LUMINANCE.dot(colour)),
            ));
            let shaded =
                colours().zip(&solver.lights).enumerate().filter(|(index, _)| used >> index & 1 != 0).map(
                    |(_, (colour, light))| {
                        let shading = light.dot(normal).max(0.0);
                        shading * colour.extend(shading)
                    },
                );
            let sum: glam::Vec4 = shaded.sum();
            (normal, sum.truncate() / sum.w.max(1e-6))
        };
        progress.expect(height as usize);
        let row = |y: u32| {
            progress.advance();
            progress.check().map(|()| Vec::from_iter((0..width).map(|x| pixel(x, y))))
        };
        let rows: Vec<_> = (0..height).into_par_iter().map(row).collect::<Result<_>>()?;
        Ok(Measured { size: [width, height], pixels: rows.concat() })
    }
}

impl Measured {
    /// One of its maps.
    pub fn to_image(&self, map: Map) -> DynamicImage {
        let [width, height] = self.size;
        let colour = |value: fn(&(Vec3, Vec3)) -> Vec3| {
            ImageBuffer::from_raw(
                width,
                height,
                self.pixels.iter().flat_map(|pixel| value(pixel).to_array().map(quantised)).collect(),
            )
            .map(DynamicImage::ImageRgb16)
        };
        let grey = |values: &[f32], [black, white]: [f32; 2]| {
            let share = |value: &f32| quantised((value - black + 1e-6) / (white - black + 2e-6));
            ImageBuffer::from_raw(width, height, values.iter().map(share).collect())
                .map(DynamicImage::ImageLuma16)
        };
        let page = Size::new(width.into(), height.into());
        let slopes = || {
            let slope = |(normal, _): &(Vec3, Vec3)| Vec2::new(-normal.x, normal.y) / normal.z.max(0.2);
            Grid::new(
                page,
                false,
                self.size.map(|side| side as usize),
                self.pixels.iter().map(slope).collect(),
            )
        };
        let image = match map {
            Map::Normal => colour(|pixel| 0.5 + 0.5 * pixel.0),
            Map::Colour => colour(|pixel| pixel.1.map(srgb_from_linear)),
            Map::Height => {
                let heights = height::integrate(&slopes(), page).values;
                grey(
                    &heights,
                    [f32::min, f32::max].map(|pick| heights.iter().copied().reduce(pick).unwrap_or(0.0)),
                )
            }
            Map::Curvature => {
                let slopes = slopes();
                let bulge = |index: usize| {
                    let [left, right, above, below] =
                        slopes.neighbours(index).map(|other| slopes.values[other]);
                    left.x - right.x + above.y - below.y
                };
                let bulges = Vec::from_iter((0..self.pixels.len()).map(bulge));
                let spread = 8.0
                    * (bulges.iter().map(|bulge| f64::from(bulge * bulge)).sum::<f64>() / bulges.len() as f64)
                        .sqrt() as f32;
                grey(&bulges, [-spread, spread])
            }
        };
        image.expect("there is a value for each pixel")
    }

    /// Writes one of its maps as a PNG, atomically.
    ///
    /// # Errors
    /// If `path` does not end in `.png` or cannot be written.
    pub fn save(&self, map: Map, path: &Path) -> Result<()> {
        require_extension(path, &["png"])?;
        write_png(&self.to_image(map), path)
    }
}
