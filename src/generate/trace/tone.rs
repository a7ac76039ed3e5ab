//! Reduces a photograph to one channel in which a line's contrast does not depend on the light.

use glam::Vec3;

use super::Photograph;
use super::plane::Plane;
use super::progress_range::ProgressRange;
use crate::Result;

/// Larger photographs are shrunk by a whole factor, which bounds the memory.
const MAX_PIXELS: f64 = 26e6;
/// Added before the logarithm, as a share of the mean, so that noise in the black stays small.
const TOE: f32 = 0.5;
/// Mostly green, which a camera samples twice as densely as red or blue, and clips less often.
const MIX: Vec3 = Vec3::new(0.12, 0.83, 0.05);

/// The logarithm of the brightness.
pub(super) struct Tone {
    pub plane: Plane,
    /// The photograph's pixels along each side of one of the plane's.
    pub reduction: usize,
    /// One quantisation step in these units, at the mean brightness.
    pub quantum: f32,
}

impl Tone {
    pub fn of(photograph: &Photograph, progress: &ProgressRange) -> Result<Self> {
        let [width, height] = photograph.size().map(|side| side as usize);
        let reduction = (width as f64 * height as f64 / MAX_PIXELS).sqrt().ceil() as usize;

        let mut plane = Plane::from_rows(width.div_ceil(reduction), height.div_ceil(reduction), |y, row| {
            let rows = y * reduction..height.min((y + 1) * reduction);
            for source in rows.clone() {
                for (value, colours) in row.iter_mut().zip(photograph.row(source).chunks(reduction)) {
                    *value += MIX.dot(colours.iter().sum()) / (colours.len() * rows.len()) as f32;
                }
            }
        });
        progress.advance_to(0.7)?;
        let mean = plane.mean();
        let toe = (TOE * mean).max(4.0 * photograph.quantum());
        plane.change(|value| (value.max(0.0) + toe).ln());
        progress.advance_to(1.0)?;
        Ok(Self { plane, reduction, quantum: photograph.quantum() / (mean + toe) })
    }
}
