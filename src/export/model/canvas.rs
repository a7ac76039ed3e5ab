//! Which face each pixel of a map shows.
//!
//! ```text
//! island | gutter | rest of the padding | background
//! ```
//! In the gutter the nearest face carries on, so that filtering is exact up to an island's border. The rest
//! of the padding repeats the nearest pixel, for mipmaps.

use std::ops::Range;

use glam::{IVec2, UVec2, Vec2};

use super::face::Face;
use crate::mesh::raster::{area, bounds, texels_near};

const GUTTER_PIXELS: u32 = 2;
/// Covers the rounding of corners. A piece of the page wins over bare surface that is this much nearer.
const SLACK_PIXELS: f32 = 0.02;
/// Large faces are left out once those of their kind, bare or not, have filled the map this often.
const MAX_LAYERS: f32 = 16.0;
/// A face whose UVs span more units than this is drawn only in the one that holds its middle.
const MAX_COPIES: f32 = 64.0;

/// A face in the map, in pixels. One that leaves the unit square has one for each unit that it reaches.
pub(super) struct Placed {
    pub corners: [Vec2; 3],
    pub face: u32,
    pub has_page: bool,
}

impl Placed {
    pub fn texels(&self, gutter: f32, columns: u32, rows: Range<u32>) -> impl Iterator<Item = (UVec2, f32)> {
        texels_near(self.corners, gutter, columns, rows)
    }
}

/// What a pixel shows.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    /// An index into [`Canvas::placed`].
    pub placed: u32,
    /// The pixel whose point of that face it shows: itself, unless it lies past the gutter.
    pub pixel: [u16; 2],
}

pub(super) struct Canvas {
    pub placed: Vec<Placed>,
    /// Whether nothing was left out.
    pub is_whole: bool,
    size: UVec2,
    padding: u32,
}

impl Canvas {
    pub fn new(faces: impl ExactSizeIterator<Item = Face>, size: UVec2, padding: u32) -> Self {
        let mut canvas = Self { placed: Vec::new(), is_whole: true, size, padding };
        let (count, margin, mut layers) = (faces.len(), canvas.gutter() / size.as_vec2(), [0.0; 2]);
        for (index, Face { uvs, has_page, .. }) in faces.enumerate().filter(|(_, face)| area(face.uvs) > 0.0)
        {
            let (low, high) = bounds(uvs);
            let (mut first, mut last) = ((low - margin).floor(), (high + margin).floor());
            if (last - first + 1.0).element_product() > MAX_COPIES
                || canvas.placed.len() > 4 * count + (1 << 16)
            {
                first = (uvs.iter().sum::<Vec2>() / 3.0).floor();
                (last, canvas.is_whole) = (first, false);
            }
            let layers = &mut layers[usize::from(has_page)];
            if *layers > MAX_LAYERS && area(uvs) > MAX_LAYERS / count as f32 {
                canvas.is_whole = false;
                continue;
            }
            *layers += area(uvs).min(MAX_COPIES);
            for y in first.y as i32..=last.y as i32 {
                canvas.placed.extend((first.x as i32..=last.x as i32).map(|x| {
                    let corners = uvs.map(|uv| (uv - IVec2::new(x, y).as_vec2()) * size.as_vec2());
                    Placed { corners, face: index as u32, has_page }
                }));
            }
        }
        canvas
    }

    fn gutter(&self) -> f32 {
        self.padding.min(GUTTER_PIXELS) as f32 + SLACK_PIXELS
    }

    /// For each pixel of some rows; `None` for the background.
    pub fn covers(&self, rows: Range<u32>) -> Vec<Option<Cover>> {
        let (width, reach, gutter) = (self.size.x, self.padding.saturating_sub(GUTTER_PIXELS), self.gutter());
        let around = rows.start.saturating_sub(reach)..(rows.end + reach).min(self.size.y);
        let mut covers = vec![None; around.len() * width as usize];
        let mut scores = vec![f32::MIN; covers.len()];
        for (placed, index) in self.placed.iter().zip(0..) {
            let (low, high) = bounds(placed.corners);
            if high.y + gutter < around.start as f32 || low.y - gutter > around.end as f32 {
                continue;
            }
            let bonus = if placed.has_page { SLACK_PIXELS } else { 0.0 };
            placed.texels(gutter, width, around.clone()).for_each(|(texel, depth)| {
                let (at, score) =
                    (((texel.y - around.start) * width + texel.x) as usize, depth.min(0.0) + bonus);
                if score > scores[at] {
                    let pixel = [texel.x as u16, texel.y as u16];
                    (scores[at], covers[at]) = (score, Some(Cover { placed: index, pixel }));
                }
            });
        }
        if reach > 0 {
            spread(&mut covers, width as usize, around.start as usize, reach as usize);
        }
        covers.drain(..((rows.start - around.start) * width) as usize);
        covers.truncate(rows.len() * width as usize);
        covers
    }
}

/// Gives each empty pixel the nearest cover within `reach`, in one sweep each way (after Danielsson 1980).
fn spread(covers: &mut [Option<Cover>], width: usize, top: usize, reach: usize) {
    let mut distances: Vec<u32> =
        covers.iter().map(|cover| if cover.is_some() { 0 } else { (reach * reach + 1) as u32 }).collect();
    let height = covers.len() / width;
    let mut offer = |x: usize, y: usize, step: isize| {
        let Some(cover) = covers[y * width + x] else { return };
        for (right, down) in [(step, 0), (-1, step), (0, step), (1, step)] {
            let (x, y) = (x.wrapping_add_signed(right), y.wrapping_add_signed(down));
            if x < width && y < height && distances[y * width + x] > 0 {
                let [across, along] =
                    [x.abs_diff(cover.pixel[0].into()), (top + y).abs_diff(cover.pixel[1].into())];
                let squared = (across * across + along * along) as u32;
                if squared < distances[y * width + x] {
                    (distances[y * width + x], covers[y * width + x]) = (squared, Some(cover));
                }
            }
        }
    };
    (0..height).for_each(|y| (0..width).for_each(|x| offer(x, y, 1)));
    (0..height).rev().for_each(|y| (0..width).rev().for_each(|x| offer(x, y, -1)));
}
