//! Draws a graph over its photograph.

use std::path::Path;

use image::RgbImage;
use kurbo::{ParamCurve, Point};

use super::{Graph, Photograph};
use crate::Result;
use crate::base::png::save_picture;

const EDGE_COLOUR: [u8; 3] = [0, 230, 255];
const JUNCTION_COLOUR: [u8; 3] = [255, 235, 0];
const END_COLOUR: [u8; 3] = [255, 60, 200];
/// On larger images the marks grow, so that they stay visible when zoomed out.
const UNSCALED_SIDE_PX: f64 = 1500.0;

impl Graph {
    /// Writes a PNG atomically, with the edges and nodes drawn over the photograph.
    ///
    /// # Errors
    /// If the name does not end in `.png`, or the file cannot be written.
    pub fn save_overlay(&self, photograph: &Photograph, path: &Path) -> Result<()> {
        save_picture(&draw(self, photograph), path)
    }
}

fn draw(graph: &Graph, photograph: &Photograph) -> RgbImage {
    let mut picture = photograph.preview(u32::MAX);
    let pen_px = 0.6 * (graph.page().max_side() / UNSCALED_SIDE_PX).max(1.0);
    // The discs overlap, so their coverage is accumulated first and blended once.
    let mut coverage = vec![0; picture.len() / 3];
    for segment in graph.edges().iter().flat_map(|edge| &edge.curve) {
        let (quad, discs) = (segment.to_quad(), (2.0 * segment.rough_length() / pen_px).ceil().max(1.0));
        for index in 0..=discs as u32 {
            stamp_disc(&mut coverage, picture.dimensions(), quad.eval(f64::from(index) / discs), pen_px);
        }
    }
    paint(&mut picture, &mut coverage, EDGE_COLOUR);
    for (degrees, radius_px, colour) in
        [(1..2, 2.2 * pen_px, END_COLOUR), (3..usize::MAX, 3.2 * pen_px, JUNCTION_COLOUR)]
    {
        for node in graph.nodes().iter().filter(|node| degrees.contains(&node.degree)) {
            stamp_disc(&mut coverage, picture.dimensions(), node.position, radius_px);
        }
        paint(&mut picture, &mut coverage, colour);
    }
    picture
}

fn stamp_disc(coverage: &mut [u8], (width, height): (u32, u32), centre: Point, radius_px: f64) {
    let span = |middle: f64, side: u32| {
        (middle - radius_px - 0.5) as u32..side.min((middle + radius_px + 1.5) as u32)
    };
    for y in span(centre.y, height) {
        for x in span(centre.x, width) {
            let distance_px = (Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) - centre).hypot2().sqrt();
            let pixel = &mut coverage[y as usize * width as usize + x as usize];
            *pixel = (*pixel).max((255.0 * (radius_px + 0.5 - distance_px)) as u8);
        }
    }
}

/// Also clears `coverage`.
fn paint(picture: &mut RgbImage, coverage: &mut [u8], colour: [u8; 3]) {
    for (pixel, coverage) in picture.chunks_exact_mut(3).zip(coverage).filter(|pixel| *pixel.1 > 0) {
        let share = u32::from(std::mem::take(coverage));
        for (channel, paint) in pixel.iter_mut().zip(colour) {
            *channel = ((u32::from(*channel) * (255 - share) + u32::from(paint) * share) / 255) as u8;
        }
    }
}
