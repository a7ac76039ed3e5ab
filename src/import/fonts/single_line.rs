//! Single-line fonts, which plotters and engraving machines draw with one pass.
//!
//! The font formats close every contour and have no flag for such fonts. Their makers either leave
//! each stroke open and count on the closing line being dropped, or run back along it to its start.

use kurbo::{BezPath, Line, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point, Shape};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::DrawSettings;
use skrifa::outline::pen::PathElement;
use skrifa::{FontRef, GlyphId, MetadataProvider};

/// Curves closer than this coincide. The thinnest outline fonts are several times as thick.
const TOLERANCE_EM: f64 = 5e-4;
/// A shorter contour is a dot or an anchor, which outline fonts have too.
const SHORTEST_STROKE_EM: f64 = 0.2;
/// A font is single-line if one glyph in this many cannot be an outline.
const GLYPHS_PER_SIGN: usize = 6;
const MAX_SAMPLE: usize = 64;
/// Segments are compared in pairs, so a glyph with more keeps those that it repeats.
const MAX_COMPARED_SEGMENTS: usize = 1000;
/// Characters whose stroke ends where it began.
const LOOPS: &str = "OoQ0°ÒÓÔÕÖØŌŐòóôõöøōőОоΟο";

/// How a single-line font copes with closed contours.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum SingleLine {
    Open,
    DoubledBack,
}

pub(in crate::import) fn units_per_em(font: &FontRef) -> f64 {
    font.metrics(Size::unscaled(), LocationRef::default()).units_per_em.max(1).into()
}

/// The closed contours of a glyph, in em with y up.
pub(in crate::import) fn outline(font: &FontRef, glyph: GlyphId, location: LocationRef) -> Option<BezPath> {
    let mut elements: Vec<PathElement> = Vec::new();
    font.outline_glyphs()
        .get(glyph)?
        .draw(DrawSettings::unhinted(Size::unscaled(), location), &mut elements)
        .ok()?;
    let units_per_em = units_per_em(font);
    let point = |x: f32, y: f32| Point::new(f64::from(x) / units_per_em, f64::from(y) / units_per_em);
    let convert = |element| match element {
        PathElement::MoveTo { x, y } => PathEl::MoveTo(point(x, y)),
        PathElement::LineTo { x, y } => PathEl::LineTo(point(x, y)),
        PathElement::QuadTo { cx0, cy0, x, y } => PathEl::QuadTo(point(cx0, cy0), point(x, y)),
        PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
            PathEl::CurveTo(point(cx0, cy0), point(cx1, cy1), point(x, y))
        }
        PathElement::Close => PathEl::ClosePath,
    };
    Some(elements.into_iter().map(convert).collect())
}

impl SingleLine {
    /// Judges by the Latin letters and digits, or by the first glyphs of a font that has none.
    ///
    /// An outline encloses an area and winds one way. A straight or doubled stroke encloses none, and
    /// an open S or Z, once closed, winds both ways.
    pub fn of(font: &FontRef) -> Option<Self> {
        let charmap = font.charmap();
        let mut sample: Vec<_> =
            ('0'..='z').filter(char::is_ascii_alphanumeric).filter_map(|c| charmap.map(c)).collect();
        if sample.is_empty() {
            sample.extend(charmap.mappings().map(|(_, glyph)| glyph).take(MAX_SAMPLE));
        }
        let (mut glyphs, mut signs, mut bent, mut doubled) = (0, 0, 0, 0);
        let outlines = sample.into_iter().filter_map(|glyph| outline(font, glyph, LocationRef::default()));
        for outline in outlines.filter(|outline| !outline.is_empty()) {
            let mut has_sign = false;
            for contour in outline.subpaths() {
                let length = contour.perimeter(TOLERANCE_EM);
                if length > 2.0 * SHORTEST_STROKE_EM {
                    let [less, more] = areas_by_winding(contour);
                    let is_empty = 2.0 * (less + more) < TOLERANCE_EM * length;
                    has_sign |= is_empty || less > more / 4.0;
                    let is_bent = is_bent(contour);
                    bent += usize::from(is_bent);
                    doubled += usize::from(is_bent && is_empty);
                }
            }
            glyphs += 1;
            signs += usize::from(has_sign);
        }
        let kind = if 2 * doubled > bent { Self::DoubledBack } else { Self::Open };
        (signs > 0 && signs * GLYPHS_PER_SIGN >= glyphs).then_some(kind)
    }

    /// The strokes that the `outline` of `character` stands for, each once.
    pub fn strokes(self, outline: &BezPath, character: Option<char>) -> BezPath {
        let half_width = outline.bounding_box().width() / 2.0;
        let is_bowl = |contour: &[PathEl]| is_bent(contour) && contour.bounding_box().width() > half_width;
        let has_one_loop = character.is_some_and(|character| LOOPS.contains(character))
            && outline.subpaths().filter(|contour| is_bowl(contour)).count() == 1;
        let is_one_stroke_d = character == Some('D') && outline.subpaths().count() == 1;
        let mut kept: Vec<PathSeg> = Vec::new();
        for contour in outline.subpaths() {
            let open = contour.strip_suffix(&[PathEl::ClosePath]).unwrap_or(contour);
            let drawn: Vec<_> = kurbo::segments(open.iter().copied()).collect();
            let (Some(first), Some(last)) = (drawn.first(), drawn.last()) else { continue };
            let closing = Line::new(last.end(), first.start());
            let is_loop = (has_one_loop || is_one_stroke_d) && is_bowl(contour) && is_convex(contour);
            let is_closed = self == Self::DoubledBack || is_loop || continues_ring(*last, closing, *first);
            for segment in drawn.iter().copied().chain(is_closed.then_some(closing.into())) {
                if kept.len() > MAX_COMPARED_SEGMENTS || !lies_on(segment, &kept) {
                    kept.push(segment);
                }
            }
        }
        BezPath::from_path_segments(kept.into_iter())
    }
}

fn is_bent(contour: &[PathEl]) -> bool {
    contour.iter().any(|element| matches!(element, PathEl::QuadTo(..) | PathEl::CurveTo(..)))
        || kurbo::segments(contour.iter().copied()).count() > 2
}

/// Tells a plain O from one with a flourish, whose ends do not meet.
fn is_convex(contour: &[PathEl]) -> bool {
    let sides: Vec<_> = kurbo::segments(contour.iter().copied()).map(|it| it.end() - it.start()).collect();
    let turns = || sides.iter().zip(sides.iter().cycle().skip(1)).map(|(a, b)| a.cross(*b).atan2(a.dot(*b)));
    // Rounded coordinates add a little to the one full turn.
    turns().map(f64::abs).sum::<f64>() < 1.1 * std::f64::consts::TAU
}

/// Estimates of the areas that `contour` winds around one way and the other, the lesser first.
fn areas_by_winding(contour: &[PathEl]) -> [f64; 2] {
    const ROWS: u8 = 16;
    let mut corners = Vec::new();
    kurbo::flatten(contour.iter().copied(), TOLERANCE_EM / 4.0, |element| {
        corners.extend(element.end_point())
    });
    let bounds = contour.bounding_box();
    let row_height = bounds.height() / f64::from(ROWS);
    let mut areas = [0.0; 2];
    for y in (0..ROWS).map(|row| bounds.y0 + (f64::from(row) + 0.5) * row_height) {
        let edges =
            corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| (a.y < y) != (b.y < y));
        let mut crossings: Vec<_> = edges
            .map(|(a, b)| (a.lerp(*b, (y - a.y) / (b.y - a.y)).x, if a.y < y { 1 } else { -1 }))
            .collect();
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut winding = 0;
        for pair in crossings.windows(2) {
            winding += pair[0].1;
            if winding != 0 {
                areas[usize::from(winding > 0)] += (pair[1].0 - pair[0].0) * row_height;
            }
        }
    }
    areas.sort_by(f64::total_cmp);
    areas
}

/// Whether `closing` is one more side of a polygon that stands for a ring. Font editors drop a last
/// point that repeats the first, which leaves that side to the closing line.
fn continues_ring(before: PathSeg, closing: Line, after: PathSeg) -> bool {
    let gap = closing.p1 - closing.p0;
    [before, after].into_iter().all(|neighbour| {
        let side = neighbour.end() - neighbour.start();
        let turns_gently = side.dot(gap) > 0.7 * side.length() * gap.length();
        matches!(neighbour, PathSeg::Line(_)) && turns_gently && gap.length() < 1.6 * side.length()
    })
}

fn lies_on(segment: PathSeg, others: &[PathSeg]) -> bool {
    [0.5, 0.0, 1.0, 0.25, 0.75].map(|t| segment.eval(t)).into_iter().all(|point| {
        others.iter().any(|other| other.nearest(point, TOLERANCE_EM / 4.0).distance_sq < TOLERANCE_EM.powi(2))
    })
}
