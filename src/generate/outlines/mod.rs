//! Finds the filled shapes of a bitmap logo, as straight lines and smooth curves that meet at sharp corners.
//!
//! ```no_run
//! use graver::Progress;
//! use graver::generate::outlines::{Options, trace};
//!
//! let outlines = trace("logo.png".as_ref(), &Options::default(), &Progress::default())?;
//! outlines.save_svg("logo.svg".as_ref())?;
//! assert!(outlines.network()?.has_fills());
//! # Ok::<(), graver::Error>(())
//! ```

// The stages, with the files that hold them:
//
//   how much of each pixel is ink      contrast, coverage, plane
//   points along each edge             contour
//   the fewest lines and arcs          pieces, regression
//   corners and Beziers                joints, path

mod contour;
mod contrast;
mod coverage;
mod joints;
mod path;
mod pieces;
mod plane;
mod regression;

use std::path::Path;

use image::DynamicImage;
use kurbo::{Affine, BezPath, Size};
use rayon::prelude::*;

use crate::base::svg;
use crate::curves::Network;
use crate::import::image::open_image;
use crate::{Error, Progress, Result, Setting};

/// Shapes and holes are specks below the area of a square of this share of the longer side.
const SPECK_SHARE: f64 = 0.0015;
const SMALLEST_SPECK_PX2: f64 = 2.5;

/// What counts as ink.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How far the colour of ink lies from the paper's, where 1 is from black to white. If `None` it is
    /// 0.3, or less in a faint picture.
    pub threshold: Option<f64>,
    /// Takes the paper as ink and the ink as paper.
    pub invert: bool,
}

/// The shapes of a picture, on a page of a px to a pixel.
#[derive(Clone, Debug)]
pub struct Outlines {
    page: Size,
    path: BezPath,
}

impl Outlines {
    /// The picture's size in px.
    pub fn page(&self) -> Size {
        self.page
    }

    /// Closed loops of lines and cubics, to be filled under the non-zero rule. Empty for a blank picture.
    pub fn path(&self) -> &BezPath {
        &self.path
    }

    /// The shapes as fills.
    ///
    /// # Errors
    /// If they are too tangled to resolve.
    pub fn network(&self) -> Result<Network> {
        Network::from_paths(self.page, &[], std::slice::from_ref(&self.path))
    }

    /// Writes the shapes in black, atomically.
    ///
    /// # Errors
    /// If the name does not end in `.svg`, or the file cannot be written.
    pub fn save_svg(&self, path: &Path) -> Result<()> {
        svg::write_fill(path, self.page, &self.path)
    }
}

/// The shapes in a PNG, JPEG, TIFF or WebP file.
///
/// # Errors
/// If the file cannot be read, and as [`trace_image`].
pub fn trace(path: &Path, options: &Options, progress: &Progress) -> Result<Outlines> {
    trace_image(&open_image(path)?, options, progress)
}

/// The shapes in a picture: whatever looks unlike its border, or is not transparent.
///
/// # Errors
/// If the threshold is out of range, the picture has too many edges, or `progress` is cancelled.
pub fn trace_image(image: &DynamicImage, options: &Options, progress: &Progress) -> Result<Outlines> {
    if let Some(threshold) = options.threshold.filter(|&threshold| !(threshold > 0.0 && threshold <= 1.0)) {
        let setting = Setting::Threshold;
        return Err(Error::Invalid(format!(
            "the threshold is {threshold}; use a {setting} above 0, up to 1"
        )));
    }
    let page = Size::new(image.width().into(), image.height().into());
    if page.is_zero_area() {
        return Ok(Outlines { page, path: BezPath::new() });
    }
    let contrast = contrast::from_paper(image);
    progress.check()?;
    let (coverage, is_soft) =
        coverage::of(contrast, options.threshold.map(|threshold| threshold as f32), options.invert);
    progress.check()?;
    let speck_px2 =
        (SPECK_SHARE * coverage.width.max(coverage.height) as f64).powi(2).max(SMALLEST_SPECK_PX2);
    let contours = contour::find(&coverage, speck_px2)?;
    let noise_px = pieces::noise_px(&contours.loops, contours.is_aliased, is_soft);

    progress.expect(contours.loops.len());
    let fit = |points: &Vec<_>| {
        progress.check()?;
        let path = path::through(&joints::join(points, &pieces::split(points, noise_px), noise_px), noise_px);
        progress.advance();
        Ok(path)
    };
    let loops: Vec<BezPath> = contours.loops.par_iter().map(fit).collect::<Result<_>>()?;
    let page_from_plane =
        Affine::scale_non_uniform(page.width / coverage.width as f64, page.height / coverage.height as f64);
    Ok(Outlines { page, path: page_from_plane * loops.into_iter().flatten().collect::<BezPath>() })
}

/// The loops on which a signed distance is zero, through points about a pixel apart. The distance is in pixels, at
/// their centres. A loop has a positive area where the distance is negative inside it.
pub(crate) fn zero_contours(
    [width, height]: [usize; 2],
    distance: impl Fn(usize, usize) -> f32 + Sync,
) -> Result<Vec<Vec<kurbo::Point>>> {
    // A ramp this gentle is interpolated, not summed as an antialiased edge.
    let coverage =
        plane::Plane::from_fn(width, height, |x, y| (0.5 - 0.125 * distance(x, y)).clamp(0.0, 1.0));
    Ok(contour::find(&coverage, 0.0)?.loops)
}
