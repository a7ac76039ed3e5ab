//! Finds the paper, and how far each pixel's colour lies from it.

use std::collections::BTreeMap;

use glam::{Vec3, Vec4};
use image::{DynamicImage, GenericImageView};

use super::plane::Plane;

/// The contrast from which a colour is ink, unless another is asked for.
pub(super) const THRESHOLD: f32 = 0.3;
/// Larger pictures are reduced, which bounds the memory.
const MAX_PIXELS: f64 = 36e6;
/// The paper is what is transparent if at least this share of the picture is.
const TRANSPARENT_SHARE: f64 = 0.02;
/// A backdrop will do if it hides no more than this share of the rim of what is opaque.
const HIDDEN_RIM_SHARE: f64 = 0.05;

/// 0 on the paper, and 1 for black on white.
pub(super) fn from_paper(image: &DynamicImage) -> Plane {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let paper = if is_cut_out(image) { backdrop(image) } else { Some(border_colour(image)) };
    let factor = ((width * height) as f64 / MAX_PIXELS).sqrt().ceil();
    Plane::reduced(width, height, factor, |x, y| {
        let pixel = pixel(image, x as u32, y as u32);
        pixel.w * paper.map_or(1.0, |paper| distance(pixel.truncate(), paper))
    })
}

fn pixel(image: &DynamicImage, x: u32, y: u32) -> Vec4 {
    Vec4::from(image.get_pixel(x, y).0.map(f32::from)) / 255.0
}

/// In JPEG's YCbCr, where yellow differs from white, and the blurred chroma of a JPEG counts for little.
fn distance(colour: Vec3, other: Vec3) -> f32 {
    let step = colour - other;
    let luma = step.dot(Vec3::new(0.299, 0.587, 0.114));
    Vec3::new(luma, (step.z - luma) / 1.772, (step.x - luma) / 1.402).length()
}

fn is_cut_out(image: &DynamicImage) -> bool {
    let pixels = f64::from(image.width()) * f64::from(image.height());
    image.color().has_alpha()
        && image.pixels().filter(|(_, _, pixel)| pixel[3] < 32).count() as f64 >= TRANSPARENT_SHARE * pixels
}

/// White or black, whichever shows the silhouette; details of that colour are then holes. `None` if
/// neither does, so that all that is opaque is ink.
fn backdrop(image: &DynamicImage) -> Option<Vec3> {
    let is_clear = |x: u32, y: u32| x < image.width() && image.get_pixel(x, y)[3] < 32;
    // The rim reaches past the fringe that a careless cut-out leaves.
    let is_on_rim =
        |x: u32, y: u32| (1..=3).any(|step| is_clear(x + step, y) || is_clear(x.wrapping_sub(step), y));
    let (mut rim, mut hidden) = (0.0, [(Vec3::ONE, 0.0), (Vec3::ZERO, 0.0)]);
    for (x, y, _) in image.pixels().filter(|&(x, y, pixel)| pixel[3] > 127 && is_on_rim(x, y)) {
        rim += 1.0;
        for (backdrop, count) in &mut hidden {
            *count += f64::from(distance(pixel(image, x, y).truncate(), *backdrop) < THRESHOLD);
        }
    }
    hidden.into_iter().find(|&(_, count)| count < HIDDEN_RIM_SHARE * rim).map(|(backdrop, _)| backdrop)
}

/// The commonest colour along the picture's border.
fn border_colour(image: &DynamicImage) -> Vec3 {
    let (right, bottom) = (image.width() - 1, image.height() - 1);
    let border = (0..=right)
        .flat_map(|x| [(x, 0), (x, bottom)])
        .chain((0..=bottom).flat_map(|y| [(0, y), (right, y)]));
    let mut sums = BTreeMap::<_, Vec4>::new();
    for colour in border.map(|(x, y)| pixel(image, x, y)).map(|it| Vec3::ONE.lerp(it.truncate(), it.w)) {
        *sums.entry((5.0 * colour).round().as_u8vec3().to_array()).or_default() += colour.extend(1.0);
    }
    let commonest = sums.into_values().max_by(|one, other| one.w.total_cmp(&other.w)).unwrap_or(Vec4::ONE);
    commonest.truncate() / commonest.w
}
