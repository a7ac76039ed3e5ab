//! A curve that a scene holds itself.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use kurbo::BezPath;

use crate::curves::{NO_RADII, Radii, Segment, fit, to_path};
use crate::{Error, Result};

/// A drawn curve, written as SVG path data of lines and quadratics in page px. After a semicolon may follow its
/// width in px at each node.
#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    segments: Arc<[Segment]>,
    /// One more than there are segments, or none.
    widths_px: Arc<[f32]>,
}

impl Stroke {
    /// A stroke of these segments.
    pub fn new(segments: Vec<Segment>) -> Self {
        Self { segments: segments.into(), widths_px: Arc::default() }
    }

    /// The same with a width at each node, for [stroke widths](crate::Shaping::stroke_widths).
    ///
    /// # Errors
    /// Unless there is one more than there are segments, and each is finite and not negative.
    pub fn with_widths(self, widths_px: Vec<f32>) -> Result<Self> {
        let count = self.segments.len() + 1;
        if widths_px.len() != count || !widths_px.iter().all(|width| (0.0..f32::MAX).contains(width)) {
            return Err(Error::Invalid(format!(
                "a drawn curve's widths do not fit it; give {count} of zero or more, one for each node"
            )));
        }
        Ok(Self { widths_px: widths_px.into(), ..self })
    }

    /// Reads path data that may have cubics too.
    pub fn fitted(data: &str) -> Result<Self> {
        let path = parse_path(data).filter(|path| path.segments().next().is_some());
        let fit = |path: BezPath| {
            Self::new(fit::segments(path.segments(), 1e-5 * path.control_box().size().max_side()))
        };
        path.map(fit).ok_or_else(|| {
            Error::Invalid(format!(
                "{data:?} is not path data; write it with M, L, Q and C, as in \"M0,0 Q50,-30 100,0\""
            ))
        })
    }

    /// Its segments.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub(crate) fn with_radii(&self) -> impl Iterator<Item = (Segment, Radii)> {
        let radii = self.widths_px.array_windows().map(|ends: &[f32; 2]| ends.map(|width| 0.5 * width));
        self.segments.iter().copied().zip(radii.chain(std::iter::repeat(NO_RADII)))
    }
}

/// Arcs are refused, as a huge radius would make countless segments.
fn parse_path(data: &str) -> Option<BezPath> {
    let is_plain = !data.contains(['A', 'a']) && data.trim_start().starts_with(['M', 'm']);
    is_plain.then(|| BezPath::from_svg(data).ok()).flatten().filter(BezPath::is_finite)
}

impl fmt::Display for Stroke {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&to_path(&self.segments).to_svg())?;
        formatter.write_str(if self.widths_px.is_empty() { "" } else { ";" })?;
        self.widths_px.iter().try_for_each(|width| write!(formatter, " {width}"))
    }
}

impl FromStr for Stroke {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (data, widths) = text.split_once(';').map_or((text, None), |(data, widths)| (data, Some(widths)));
        let segments = parse_path(data).and_then(|path| path.segments().map(Segment::from_kurbo).collect());
        let stroke = segments.map(Self::new).ok_or_else(|| {
            Error::Invalid(
                "a drawn curve is not path data; write it with M, L and Q, as in \"M0,0 L5,9\"".into(),
            )
        })?;
        match widths {
            Some(widths) => stroke.with_widths(
                widths.split_whitespace().map(|width| width.parse().unwrap_or(f32::NAN)).collect(),
            ),
            None => Ok(stroke),
        }
    }
}
