//! A finished system, on the page.

use std::path::Path;

use kurbo::{Line, Point, Shape, Size};

use super::system::System;
use super::{Model, PX_PER_UNIT};
use crate::Result;
use crate::base::svg::{SvgStroke, write_layers};
use crate::curves::{Network, Segment};

/// The constraint is soft, so a total this little outside its range gives no warning.
const LENGTH_TOLERANCE: f64 = 0.02;

/// Straight fibres on a page.
#[derive(Clone, Debug, PartialEq)]
pub struct Fibres {
    page: Size,
    lines: Vec<Line>,
    warnings: Vec<String>,
}

impl Fibres {
    pub(super) fn new(model: &Model, system: &System) -> Self {
        let total = system.total_length();
        let mut warnings = Vec::new();
        if let Some([min, max]) = model.length_range()
            && !(min * (1.0 - LENGTH_TOLERANCE)..=max * (1.0 + LENGTH_TOLERANCE)).contains(&total)
        {
            warnings.push(format!(
                "the total length is {total:.1}, not the {min:.1} wanted; give more steps, a lower last \
                 temperature or a smaller proximity, or ask for another length"
            ));
        } else if system.fibres().is_empty() {
            warnings.push("no fibre lived; raise beta or ask for a length".into());
        }
        Self { page: model.page(), lines: page_lines(system), warnings }
    }

    /// The page's size in px.
    pub fn page(&self) -> Size {
        self.page
    }

    /// The fibres in page px. Unless the model's proximity is 0, they meet only at ends, which are
    /// then equal. On a tiled page they are cut at the edges; on another they may overhang.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// In domain units, as [`Model::length`] is.
    pub fn total_length(&self) -> f64 {
        self.lines.iter().fold(0.0, |sum, line| sum + line.length()) / PX_PER_UNIT
    }

    /// How the result falls short of the model, each as one line with a remedy.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The fibres as strokes to engrave.
    pub fn to_network(&self) -> Network {
        Network::from_strokes(self.page, self.lines.iter().copied().map(Segment::Line).collect())
    }

    /// Writes an SVG atomically, a path for each line.
    pub fn save_svg(&self, path: &Path) -> Result<()> {
        write_layers(
            path,
            self.page,
            [(None, self.lines.iter().map(|line| SvgStroke::even(line.to_path(0.0), 1.0)))],
        )
    }
}

pub(super) fn page_lines(system: &System) -> Vec<Line> {
    let mut lines: Vec<Line> =
        system.fibres().iter().map(|fibre| Line::new(fibre.ends[0], fibre.ends[1])).collect();
    if system.wraps {
        // Cutting at x and transposing, twice over, cuts at y too.
        let transpose = |line: Line| Line::new((line.p0.y, line.p0.x), (line.p1.y, line.p1.x));
        for side in [system.domain.x, system.domain.y] {
            lines = lines.into_iter().flat_map(|line| wrap_across(line, side)).map(transpose).collect();
        }
    }
    let in_px = |point: Point| (point.to_vec2() * PX_PER_UNIT).to_point();
    lines.retain(|line| line.p0 != line.p1);
    lines.into_iter().map(|line| Line::new(in_px(line.p0), in_px(line.p1))).collect()
}

/// The parts of a line, each moved to between x = 0 and `width`.
fn wrap_across(line: Line, width: f64) -> impl Iterator<Item = Line> {
    let [left, right] = if line.p0.x <= line.p1.x { [line.p0, line.p1] } else { [line.p1, line.p0] };
    let y_at = move |x: f64| left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x);
    let first = (left.x / width).floor() as i32;
    (first..=first.max((right.x / width).ceil() as i32 - 1)).map(move |copy| {
        let (start, stop) = (f64::from(copy) * width, f64::from(copy + 1) * width);
        let from = if left.x < start { (0.0, y_at(start)) } else { (left.x - start, left.y) };
        let to = if right.x > stop { (width, y_at(stop)) } else { (right.x - start, right.y) };
        Line::new(from, to)
    })
}
