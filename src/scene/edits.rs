//! What is drawn onto a drawing and erased from it, and how much of the result has grown.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use kurbo::{BezPath, Point};

use crate::curves::{Network, Segment, paths, to_path};
use crate::{Error, Result, Setting};

/// An erased path passes within this share of the page's longer side of its mark. That is loose
/// enough to survive the drawing being saved again with fewer digits.
const MARK_SHARE: f64 = 1e-4;

/// A drawn curve, written as SVG path data of lines and quadratics in page px.
#[derive(Clone, Debug, PartialEq)]
pub struct Stroke(Arc<[Segment]>);

impl Stroke {
    /// A stroke of these segments.
    pub fn new(segments: Vec<Segment>) -> Self {
        Self(segments.into())
    }

    /// Its segments.
    pub fn segments(&self) -> &[Segment] {
        &self.0
    }
}

impl fmt::Display for Stroke {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&to_path(&self.0).to_svg())
    }
}

impl FromStr for Stroke {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_plain = !text.contains(['A', 'a']) && text.trim_start().starts_with(['M', 'm']);
        let path = is_plain.then(|| BezPath::from_svg(text).ok()).flatten().filter(BezPath::is_finite);
        let segments = path.and_then(|path| path.segments().map(Segment::from_kurbo).collect());
        segments.map(Self::new).ok_or_else(|| {
            Error::Invalid(
                "a drawn curve is not path data; write it with M, L and Q, as in \"M0,0 L5,9\"".into(),
            )
        })
    }
}

/// Changes to a drawing's curves. The drawing's file is never touched.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edits {
    /// Curves added to the drawing's strokes.
    pub drawn: Vec<Stroke>,
    /// Points of the page, in px. Each removes the drawing's path that passes through it.
    pub erased: Vec<[f64; 2]>,
    /// The share of all the curves' length that is shown, from 0 to 1, in their order.
    pub growth: f64,
}

impl Default for Edits {
    fn default() -> Self {
        Self { drawn: Vec::new(), erased: Vec::new(), growth: 1.0 }
    }
}

impl Edits {
    pub(super) fn check(&self) -> Result<()> {
        if !(0.0..=1.0).contains(&self.growth) {
            return Err(Error::Invalid(format!(
                "the growth is {}; use a {} from 0 to 1",
                self.growth,
                Setting::Growth
            )));
        }
        Ok(())
    }

    /// The curves that are engraved.
    pub(crate) fn apply(&self, source: &Arc<Network>) -> Arc<Network> {
        if *self == Self::default() {
            return source.clone();
        }
        let tolerance = MARK_SHARE * source.page().max_side();
        let is_marked = |path: &[Segment]| {
            self.erased.iter().any(|&[x, y]| nearest_within(path, Point::new(x, y), tolerance).is_some())
        };
        let [mut strokes, mut outlines] = [source.strokes(), source.outlines()]
            .map(|all| paths(all).filter(|path| !is_marked(path)).flatten().copied().collect::<Vec<_>>());
        strokes.extend(self.drawn.iter().flat_map(Stroke::segments));
        if self.growth < 1.0 {
            let mut length = self.growth
                * strokes.iter().chain(&outlines).map(|segment| segment.rough_length()).sum::<f64>();
            for segments in [&mut strokes, &mut outlines] {
                let grown = |segment: &Segment| {
                    let left = length;
                    length -= segment.rough_length();
                    (left > 0.0).then(|| {
                        if length >= 0.0 { *segment } else { segment.up_to(left / segment.rough_length()) }
                    })
                };
                *segments = segments.iter().map_while(grown).collect();
            }
        }
        Arc::new(source.with_curves(strokes, outlines))
    }

    /// Removes the drawn curves that pass within `radius` px of `point`, and marks the paths of `source` that do.
    pub fn erase(&mut self, source: &Network, point: Point, radius: f64) {
        self.drawn.retain(|stroke| nearest_within(stroke.segments(), point, radius).is_none());
        for path in paths(source.strokes()).chain(paths(source.outlines())) {
            // Off the segment's ends and centre, where other paths are likely to meet it.
            let mark = kurbo::ParamCurve::eval(&path[path.len() / 2].to_quad(), 0.4375);
            if nearest_within(path, point, radius).is_some() && !self.erased.contains(&[mark.x, mark.y]) {
                self.erased.push([mark.x, mark.y]);
            }
        }
    }
}

fn nearest_within(path: &[Segment], point: Point, radius: f64) -> Option<Point> {
    let near = path.iter().filter(|segment| segment.bounds().inflate(radius, radius).contains(point));
    near.map(|segment| segment.nearest(point)).find(|nearest| nearest.distance(point) <= radius)
}
