//! Names that follow their streets, the most important first and never overlapping.

use kurbo::{Line, ParamCurveNearest, Point, Size};

use super::plan::Rank;
use crate::curves::freehand::subdivided;
use crate::curves::{Segment, bend};
use crate::import::{FONT_SIZE_PX, set_text_with_progress};
use crate::{Progress, Result};

/// A name needs a stretch whose chord is at least this share of its length.
const MIN_STRAIGHTNESS: f64 = 0.97;

/// A name on its street.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Name {
    /// As it was given.
    pub text: String,
    /// The stretch of the street that it takes, from left to right.
    pub path: Vec<Point>,
    /// The outlines of its letters.
    pub outlines: Vec<Segment>,
}

impl Name {
    pub(super) fn is_within(&self, distance: f64, point: Point) -> bool {
        self.path
            .array_windows()
            .any(|&[from, to]| Line::new(from, to).nearest(point, 0.0).distance_sq < distance * distance)
    }
}

/// Gives each name the most important road that is left and has room for it. Letters are `size_px` high.
pub(super) fn place(
    texts: &[String],
    roads: &[(Rank, Vec<Point>)],
    size_px: f64,
    page: Size,
    progress: &Progress,
) -> Result<Vec<Name>> {
    let length = |path: &[Point]| path.array_windows().map(|[from, to]| from.distance(*to)).sum::<f64>();
    let mut roads = Vec::from_iter(roads.iter().filter(|road| road.0 < Rank::Lot));
    roads.sort_by(|one, other| one.0.cmp(&other.0).then(length(&other.1).total_cmp(&length(&one.1))));
    let (mut names, within_page) = (Vec::<Name>::new(), page.to_rect().inset(-size_px));
    for text in texts {
        let (letters, scale) =
            (set_text_with_progress(text, None, progress)?.network, size_px / FONT_SIZE_PX);
        let width_px = scale * bend::ink_box(&letters).width();
        let stretch = |road: &[Point]| {
            let points = subdivided(road, 0.25 * size_px);
            let from = |start: usize| {
                let end = (start + 1..points.len()).find(|&end| length(&points[start..=end]) >= width_px)?;
                Some(points[start..=end].to_vec())
            };
            let has_room = |path: &Vec<Point>| {
                let is_free = |&point: &Point| {
                    within_page.contains(point)
                        && !names.iter().any(|name| name.is_within(1.6 * size_px, point))
                };
                path[0].distance(path[path.len() - 1]) >= MIN_STRAIGHTNESS * width_px
                    && path.iter().all(is_free)
            };
            // From the middle outward.
            let middle = points.len().saturating_sub((4.0 * width_px / size_px) as usize) / 2;
            (0..middle)
                .step_by(3)
                .flat_map(|step| [middle - step, middle + step])
                .filter_map(from)
                .find(has_room)
        };
        let Some((road, mut path)) =
            roads.iter().enumerate().find_map(|(index, road)| Some((index, stretch(&road.1)?)))
        else {
            continue;
        };
        roads.remove(road);
        if path[0].x > path[path.len() - 1].x + 1e-6 {
            path.reverse();
        }
        let line = Vec::from_iter(path.array_windows().map(|&[from, to]| Segment::Line(Line::new(from, to))));
        let outlines = bend::along(&letters, FONT_SIZE_PX, scale, &line, page)?.outlines().to_vec();
        names.push(Name { text: text.clone(), path, outlines });
    }
    Ok(names)
}
