//! The centreline of a stroke: its dashes, and the dots that caps make of empty dashes and subpaths.

use std::collections::HashMap;

use kurbo::{BezPath, PathEl, Shape, Vec2};
use usvg::roxmltree::{Document, Node};

use crate::base::message::Outcome;
use crate::base::svg::WIDTH_SHARES;
use crate::import::limits::SegmentBudget;

/// The centreline in the path's own coordinates. A dot becomes a line of `dot_length`.
pub(super) fn centreline(
    path: &BezPath,
    stroke: &usvg::Stroke,
    dot_length: f64,
    budget: &mut SegmentBudget,
) -> Outcome<BezPath> {
    let shows_dots = stroke.linecap() != usvg::LineCap::Butt;
    let mut line = BezPath::new();
    match stroke.dasharray().and_then(|lengths| pattern(lengths, shows_dots.then_some(dot_length))) {
        None => line.extend(path),
        Some(lengths) => {
            let period: f64 = lengths.iter().sum();
            let repeats = path.perimeter(dot_length) / period + path.subpaths().count() as f64;
            budget.spend(repeats * (lengths.len() / 2) as f64, "dashes")?;
            line.extend(kurbo::dash(
                path.iter(),
                f64::from(stroke.dashoffset()).rem_euclid(period),
                &lengths,
            ));
        }
    }
    for subpath in path.subpaths().filter(|_| shows_dots) {
        if let [PathEl::MoveTo(point), _, ..] = *subpath
            && subpath.bounding_box().size().max_side() == 0.0
        {
            line.move_to(point);
            line.line_to(point + Vec2::new(dot_length, 0.0));
        }
    }
    Ok(line)
}

/// By a path's id: its width at each node, as a share of its stroke's. A list that is not of such numbers is left out.
pub(super) fn width_shares(document: &Document) -> HashMap<String, Vec<f32>> {
    let listed = |node: Node| {
        let share = |text: &str| text.parse().ok().filter(|share| (0.0..=1e3).contains(share));
        Some((
            node.attribute("id")?.into(),
            node.attribute(WIDTH_SHARES)?.split_whitespace().map(share).collect::<Option<_>>()?,
        ))
    };
    document.descendants().filter_map(listed).collect()
}

/// Dash and gap lengths in turn, or `None` if there are no gaps.
fn pattern(lengths: &[f32], dot_length: Option<f64>) -> Option<Vec<f64>> {
    let mut lengths: Vec<f64> = lengths.iter().copied().map(f64::from).collect();
    for [dash, gap] in lengths.as_chunks_mut().0 {
        if let Some(dot_length) = dot_length.filter(|&dot_length| *dash == 0.0 && *gap > dot_length) {
            (*dash, *gap) = (dot_length, *gap - dot_length);
        }
    }
    let has_gaps = lengths.iter().skip(1).step_by(2).any(|&gap| gap > 0.0);
    (has_gaps && lengths.iter().all(|length| length.is_finite())).then_some(lengths)
}
