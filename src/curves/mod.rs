//! The curve network: lines and quadratics on a page, in f64.

mod artwork;
pub(crate) mod bend;
mod boolean;
mod clip;
pub(crate) mod detail;
mod filled;
pub(crate) mod fit;
mod frame;
pub(crate) mod freehand;
pub(crate) mod grid;
pub(crate) mod ink;
pub(crate) mod linework;
mod overlay;
mod region;
pub(crate) mod repeats;
mod segment;
mod stroke;
mod svg;
mod sweep;
mod tidy;
mod tile;
mod weld;

pub(crate) use artwork::{Artwork, Contents, Fill, MAX_SEGMENTS, Nib, Shape};
pub(crate) use boolean::{Area, FillRule};
pub(crate) use clip::Clip;
pub(crate) use frame::Frame;
pub use segment::Segment;
pub(crate) use segment::{paths, spline, to_path};
pub(crate) use stroke::stroke_outline;
pub use svg::save_curves;
pub(crate) use svg::svg_strokes;

use kurbo::{Affine, BezPath, Size};

use crate::{Colour, Error, Progress, Result, Setting};

/// Half of a segment's drawn width at its start and at its end, in px.
pub(crate) type Radii = [f32; 2];
/// Of a segment that was drawn with no width.
pub(crate) const NO_RADII: Radii = [f32::NAN; 2];

/// Where a segment lies along a curve that is on the page only in parts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Excerpt {
    /// At its start and its end.
    pub along_px: [f64; 2],
    /// Of the whole curve.
    pub length_px: f64,
    pub is_closed: bool,
    /// Whether each end of that meets no other curve.
    pub are_open: [bool; 2],
}

/// The curves of a drawing, in page px with the origin top left and y down.
#[derive(Clone, Debug)]
pub struct Network {
    page: Size,
    strokes: Vec<Segment>,
    /// For the first strokes, or for all.
    stroke_radii: Vec<Radii>,
    /// For all strokes, or for none.
    excerpts: Vec<Excerpt>,
    /// How many of the last strokes are closed contours, which bound areas.
    contour_segments: usize,
    outlines: Vec<Segment>,
    /// In painting order.
    fills: Vec<filled::FilledArea>,
    /// Its picture has colours, wide strokes or masks that the union of its fills does not show.
    pub(crate) needs_ink: bool,
    pub(crate) contents: Contents,
}

impl Network {
    /// A network of stroke centrelines alone.
    pub fn from_strokes(page: Size, strokes: Vec<Segment>) -> Self {
        Self {
            page,
            strokes,
            stroke_radii: Vec::new(),
            excerpts: Vec::new(),
            contour_segments: 0,
            outlines: Vec::new(),
            fills: Vec::new(),
            needs_ink: false,
            contents: Contents::default(),
        }
    }

    /// The same with a width for each of its first strokes.
    pub(crate) fn with_radii(self, mut stroke_radii: Vec<Radii>) -> Self {
        stroke_radii
            .truncate(stroke_radii.iter().rposition(|radii| !radii[0].is_nan()).map_or(0, |last| last + 1));
        Self { stroke_radii, ..self }
    }

    pub(crate) fn with_excerpts(self, excerpts: Vec<Excerpt>) -> Self {
        Self { excerpts, ..self }
    }

    pub(crate) fn excerpts(&self) -> &[Excerpt] {
        &self.excerpts
    }

    /// A network of `strokes` and of `fills` under the non-zero rule, in page px. Nothing hides
    /// anything else, and curves far off the page are dropped.
    ///
    /// # Errors
    /// If the page is empty, a coordinate is not finite, or a fill is too tangled to resolve.
    pub fn from_paths(page: Size, strokes: &[BezPath], fills: &[BezPath]) -> Result<Self> {
        if !(page.is_finite() && page.min_side() > 0.0) {
            return Err(Error::Invalid(format!("the page is {page}; give it a finite size above zero")));
        }
        if !strokes.iter().chain(fills).all(BezPath::is_finite) {
            return Err(Error::Invalid("a path has a coordinate that is not finite; remove it".into()));
        }
        let stroked = strokes.iter().map(|path| Shape::stroked(path.clone()));
        let filled = fills.iter().map(|path| Shape {
            fill: Some(Fill { path: path.clone(), rule: FillRule::NonZero, colour: None, hides_from: None }),
            ..Shape::default()
        });
        Self::from_shapes(page, stroked.chain(filled).collect())
    }

    fn from_shapes(page: Size, shapes: Vec<Shape>) -> Result<Self> {
        let (network, unresolved_fills) =
            Artwork::new(page, shapes).into_network(&Progress::default()).map_err(Error::Invalid)?;
        if unresolved_fills > 0 {
            return Err(Error::Invalid("a fill is too tangled to resolve; simplify it".into()));
        }
        Ok(network)
    }

    /// A network from what [`Self::grooves`], [`Self::area_edges`] and [`Self::fills`] gave.
    pub(crate) fn from_parts(
        page: Size,
        strokes: Vec<Segment>,
        outlines: Vec<Segment>,
        fills: Vec<(BezPath, bool)>,
    ) -> Self {
        let fill = |(boundary, has_background_colour)| filled::FilledArea {
            area: Area { boundary },
            has_background_colour,
        };
        Self { outlines, fills: fills.into_iter().map(fill).collect(), ..Self::from_strokes(page, strokes) }
    }

    /// In painting order: each fill's boundary, and whether it has the background's colour.
    pub(crate) fn fills(&self) -> impl Iterator<Item = (&BezPath, bool)> {
        self.fills.iter().map(|fill| (&fill.area.boundary, fill.has_background_colour))
    }

    /// The same page and fills with other curves.
    pub(crate) fn with_curves(&self, strokes: Vec<Segment>, outlines: Vec<Segment>) -> Self {
        Self {
            outlines,
            fills: self.fills.clone(),
            needs_ink: self.needs_ink,
            ..Self::from_strokes(self.page, strokes)
        }
    }

    /// The same with closed `contours` added as outlines. They bound areas, and one within another is a hole.
    pub(crate) fn with_contours(mut self, contours: &[Segment]) -> Result<Self> {
        let fill = Fill { path: to_path(contours), rule: FillRule::EvenOdd, colour: None, hides_from: None };
        self.fills.extend(
            Self::from_shapes(self.page, vec![Shape { fill: Some(fill), ..Shape::default() }])?.fills,
        );
        self.outlines.extend(contours);
        Ok(self)
    }

    /// A copy of the curves and fills under each of these similarities, on another page.
    pub(crate) fn copied(&self, page: Size, copies: &[Affine]) -> Self {
        let moved = |segments: &[Segment]| {
            copies.iter().flat_map(|&copy| segments.iter().map(move |&it| copy * it)).collect()
        };
        let radii = copies.iter().flat_map(|copy| {
            let scale = copy.determinant().sqrt() as f32;
            self.grooves_with_radii().map(move |(_, radii)| radii.map(|radius| scale * radius))
        });
        let fills = self.fills.iter().flat_map(|fill| {
            copies.iter().map(|&copy| filled::FilledArea {
                area: Area { boundary: copy * &fill.area.boundary },
                ..*fill
            })
        });
        let strokes = Self::from_strokes(page, moved(self.grooves())).with_radii(radii.collect());
        Self { outlines: moved(&self.area_edges()), fills: fills.collect(), ..strokes }
    }

    /// The radii of the first strokes. The rest have none.
    pub(crate) fn stroke_radii(&self) -> &[Radii] {
        &self.stroke_radii
    }

    pub(crate) fn grooves_with_radii(&self) -> impl Iterator<Item = (Segment, Radii)> {
        self.grooves()
            .iter()
            .copied()
            .zip(self.stroke_radii.iter().copied().chain(std::iter::repeat(NO_RADII)))
    }

    /// The colours of the drawing that it was read from, in the order of their first use.
    pub fn colours(&self) -> &[Colour] {
        &self.contents.colours
    }

    /// The names of that drawing's layers, if all that it shows lies in one.
    pub fn layer_names(&self) -> &[String] {
        &self.contents.layers
    }

    /// The page's size in px.
    pub fn page(&self) -> Size {
        self.page
    }

    /// The centrelines of what is stroked.
    pub fn strokes(&self) -> &[Segment] {
        &self.strokes
    }

    /// The visible boundaries of what is filled, less the parts that [`Self::strokes`] already has.
    pub fn outlines(&self) -> &[Segment] {
        &self.outlines
    }

    /// The strokes that are still cut when areas are raised or sunk: all but a DXF's closed contours.
    pub fn grooves(&self) -> &[Segment] {
        &self.strokes[..self.strokes.len() - self.contour_segments]
    }

    /// The curves that raised or sunken areas replace: those contours, and the outlines.
    pub fn area_edges(&self) -> Vec<Segment> {
        [&self.strokes[self.grooves().len()..], &self.outlines].concat()
    }

    /// Whether nine segments in ten miss the page.
    pub(crate) fn lies_off_page(&self) -> bool {
        let segments = self.strokes.iter().chain(&self.outlines);
        let is_on_page =
            |segment: &&Segment| frame::control_box(segment.to_kurbo()).overlaps(self.page.to_rect());
        10 * segments.clone().filter(is_on_page).count() < segments.count()
    }

    /// Whether anything is filled, the background aside.
    pub fn has_fills(&self) -> bool {
        !self.fills.is_empty()
    }

    /// The boundary of the union of all filled areas, computed on each call. A fill in the
    /// background's colour only hides, unless all have that colour. Gaps below 1/20000 of the page are closed.
    ///
    /// The segments form closed loops that neither cross nor overlap, one loop after another, and
    /// each starts exactly where the one before it in its loop ends. A point `p` beside the curve
    /// is inside where `tangent.cross(p - curve) > 0`.
    ///
    /// With `tile`, the union is that of 3 x 3 copies a page apart, so that a fill which runs
    /// across the page's edge has no boundary at the seam.
    ///
    /// # Errors
    /// If the fills are too tangled to unite.
    pub fn filled_area(&self, tile: bool) -> Result<Vec<Segment>> {
        self.filled_area_with_progress(tile, &Progress::default())
    }

    pub(crate) fn filled_area_with_progress(&self, tile: bool, progress: &Progress) -> Result<Vec<Segment>> {
        let boundary = filled::boundary(&self.fills, self.page, tile, progress);
        progress.check()?;
        boundary.ok_or_else(|| {
            Error::Invalid(format!(
                "the fills are too tangled to unite; simplify them or use {} outline",
                Setting::Fills
            ))
        })
    }
}
