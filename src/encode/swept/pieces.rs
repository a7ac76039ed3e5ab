//! Curves with a radius along them, cut into the pieces of a swept map.

use std::collections::HashMap;

use glam::DVec2;
use kurbo::{ParamCurve, ParamCurveArclen, Point, QuadBez};

use crate::curves::{Excerpt, Network, Segment, paths};
use crate::encode::piece::{NUDGE, Piece, SHORTEST};
use crate::map::layout::{MAX_POOL_ENTRIES, PackedSegment, PackedSweep};
use crate::map::slice::FAR_BEYOND_RIM;
use crate::map::{Grid, Settings, Sweep};
use crate::{Error, Result};

/// In texels. Over this much, a quadratic follows a piece's arc length within a hundredth of a texel.
const LONGEST: f64 = 24.0;
/// Where the radius grows faster than this, the cone at the wide end holds all the others.
const STEEPEST_FLARE: f64 = 0.98;

/// A segment, in px, along which the radius is linear in the arc length.
#[derive(Clone, Copy)]
pub(super) struct Span {
    quad: QuadBez,
    radii: [f64; 2],
    length: f64,
    excerpt: Option<Excerpt>,
}

fn arc_length(quad: QuadBez) -> f64 {
    quad.arclen(1e-9 * quad.p0.distance(quad.p1).max(quad.p1.distance(quad.p2)))
}

impl Span {
    /// The parts before and after the parameter `t`.
    fn split(self, t: f64) -> [Self; 2] {
        let (mut before, mut after) = (self.quad.subsegment(0.0..t), self.quad.subsegment(t..1.0));
        (before.p0, after.p0, after.p2) = (self.quad.p0, before.p2, self.quad.p2);
        let length = arc_length(before).min(self.length);
        let middle = self.radii[0] + (self.radii[1] - self.radii[0]) * length / self.length;
        let excerpt = |moved_end: usize| {
            let mut excerpt = self.excerpt?;
            let [start, end] = excerpt.along_px;
            excerpt.along_px[moved_end] = start + (end - start) * length / self.length;
            Some(excerpt)
        };
        [
            Self { quad: before, radii: [self.radii[0], middle], length, excerpt: excerpt(1) },
            Self {
                quad: after,
                radii: [middle, self.radii[1]],
                length: self.length - length,
                excerpt: excerpt(0),
            },
        ]
    }
}

/// Each connected curve, with its taper.
pub(super) fn curves(network: &Network, sweep: &Sweep, tile: bool) -> Vec<Vec<Span>> {
    let key = |point: Point| [point.x + 0.0, point.y + 0.0].map(f64::to_bits);
    let mut ends_at: HashMap<_, u32> = HashMap::new();
    for quad in network
        .strokes()
        .iter()
        .chain(network.outlines())
        .filter(|_| sweep.taper_px > 0.0)
        .map(|it| it.to_quad())
    {
        [quad.p0, quad.p2].into_iter().for_each(|end| *ends_at.entry(key(end)).or_default() += 1);
    }
    let within_border = network.page().to_rect().inset(-1e-5 * network.page().max_side());
    let mut own_radii = network.stroke_radii().iter().filter(|_| sweep.stroke_widths);
    let mut excerpts = network.excerpts().iter().copied();
    let mut span = |segment: &Segment| {
        let own = own_radii.next().map_or([f64::NAN; 2], |radii| radii.map(f64::from));
        let radii = own.map(|radius| if radius.is_nan() { sweep.radius_px } else { radius });
        Span {
            quad: segment.to_quad(),
            radii,
            length: arc_length(segment.to_quad()),
            excerpt: excerpts.next(),
        }
    };
    let curve = |path: &[Segment]| {
        let spans: Vec<Span> = path.iter().map(&mut span).collect();
        if spans[0].excerpt.is_some() {
            return spans.into_iter().map(|span| tapered_excerpt(span, sweep.taper_px)).collect();
        }
        // An end is not open where it meets another curve, or runs on into the next tile.
        let is_open =
            |end: Point| ends_at.get(&key(end)) == Some(&1) && (!tile || within_border.contains(end));
        let are_open = [spans[0].quad.p0, spans[spans.len() - 1].quad.p2].map(is_open);
        if are_open == [false; 2] { spans } else { tapered(spans, are_open, sweep.taper_px) }
    };
    paths(network.strokes()).chain(paths(network.outlines())).map(curve).collect()
}

/// The share of its radius that a curve of this `length` keeps at a place `along` it.
fn taper_share(along: f64, length: f64, are_open: [bool; 2], taper_px: f64) -> f64 {
    let to_ends = [along, length - along].into_iter().zip(are_open).filter(|end| end.1);
    to_ends.fold(1.0, |share: f64, (to_end, _)| share.min(to_end / taper_px)).max(0.0)
}

/// Such spans are short, so none is split where the taper begins.
fn tapered_excerpt(span: Span, taper_px: f64) -> Span {
    let share = |end: usize| {
        let excerpt = span.excerpt.filter(|_| taper_px > 0.0);
        excerpt.map_or(1.0, |it| taper_share(it.along_px[end], it.length_px, it.are_open, taper_px))
    };
    Span { radii: [0, 1].map(|end| span.radii[end] * share(end)), ..span }
}

fn tapered(spans: Vec<Span>, are_open: [bool; 2], taper_px: f64) -> Vec<Span> {
    let length: f64 = spans.iter().map(|span| span.length).sum();
    let reach = if are_open == [true; 2] { taper_px.min(0.5 * length) } else { taper_px };
    let share = |along: f64| taper_share(along, length, are_open, taper_px);
    let (mut parts, mut along) = (Vec::new(), 0.0);
    for mut span in spans {
        let mut add = |part: Span, along: &mut f64| {
            let shares = [share(*along), share(*along + part.length)];
            parts.push(Span { radii: [0, 1].map(|end| part.radii[end] * shares[end]), ..part });
            *along += part.length;
        };
        for (knee, _) in [reach, length - reach].into_iter().zip(are_open).filter(|end| end.1) {
            if (1e-6..1.0 - 1e-6).contains(&((knee - along) / span.length)) {
                let [before, after] = span.split(span.quad.inv_arclen(knee - along, 1e-7 * span.length));
                add(before, &mut along);
                span = after;
            }
        }
        add(span, &mut along);
    }
    parts
}

pub(super) fn largest_radius_px(curves: &[Vec<Span>]) -> Option<f64> {
    curves.iter().flatten().flat_map(|span| span.radii).reduce(f64::max).filter(|&radius| radius > 0.0)
}

/// The pieces near the page, in texels and in the order of their curves.
pub(super) fn pieces(curves: &[Vec<Span>], grid: &Grid, settings: &Settings) -> Result<Vec<PackedSweep>> {
    let mut pieces = Vec::new();
    for shift in grid.copies(settings.tile) {
        for spans in curves {
            let own_length = spans.iter().map(|span| span.length).sum::<f64>() / grid.texel_px;
            // A curve that ends a whole page from its start runs on into its own copy.
            let chord = spans[spans.len() - 1].quad.p2 - spans[0].quad.p0;
            let pages = DVec2::new(chord.x / grid.page.width, chord.y / grid.page.height);
            let is_closed = pages.abs_diff_eq(if settings.tile { pages.round() } else { DVec2::ZERO }, 1e-7);
            let mut curve = Curve {
                grid,
                shift,
                length: own_length,
                is_closed,
                along: 0.0,
                last: None,
                first: None,
                pieces: &mut pieces,
            };
            spans.iter().for_each(|&span| curve.add(span));
            curve.close();
            if 4 * pieces.len() > MAX_POOL_ENTRIES {
                return Err(Error::Invalid(format!(
                    "the curves make more than the {} pieces that a swept map holds; simplify or split the drawing",
                    MAX_POOL_ENTRIES / 4
                )));
            }
        }
    }
    Ok(pieces)
}

/// The end of a piece, in texels, with its radius there.
#[derive(Clone, Copy)]
struct End {
    piece: usize,
    point: DVec2,
    radius: f64,
}

/// One curve as it is being cut into pieces.
struct Curve<'a> {
    grid: &'a Grid,
    shift: DVec2,
    length: f64,
    is_closed: bool,
    along: f64,
    /// The start of its first piece, and the end of the last if the next may follow on from that.
    first: Option<End>,
    last: Option<End>,
    pieces: &'a mut Vec<PackedSweep>,
}

impl Curve<'_> {
    fn add(&mut self, span: Span) {
        let in_texels = |point: Point| DVec2::new(point.x, point.y) / self.grid.texel_px + NUDGE + self.shift;
        let mut piece = Piece::new([span.quad.p0, span.quad.p1, span.quad.p2].map(in_texels));
        let ([start, end], length) =
            (span.radii.map(|px| px / self.grid.texel_px), span.length / self.grid.texel_px);
        let [low, high] = piece.bounds();
        let beyond_page = (-high).max(low - self.grid.cells.as_dvec2()).max_element();
        if beyond_page > start.max(end) + f64::from(FAR_BEYOND_RIM) + 1.0
            || !(piece.a.is_finite() && length.is_finite())
        {
            self.last = None;
        } else if length < SHORTEST && self.length > 100.0 * SHORTEST {
            // Its direction is mostly rounding error, and its neighbours join across it.
        } else if length < SHORTEST || (end - start).abs() > STEEPEST_FLARE * length {
            let (point, radius) = if end > start { (piece.ends[1], end) } else { (piece.ends[0], start) };
            let dot = Piece::line(point, point + SHORTEST * piece.tangent(0.5).normalize_or(DVec2::X));
            self.push(dot, [radius; 2], SHORTEST, self.along + length * f64::from(end > start), span.excerpt);
            self.last = None;
        } else {
            piece = piece.straightened();
            if length > LONGEST || (length > 10.0 * SHORTEST && !piece.is_gentle()) {
                return span.split(0.5).into_iter().for_each(|half| self.add(half));
            }
            let index = self.pieces.len();
            self.push(piece, [start, end], length, self.along, span.excerpt);
            let own = End { piece: index, point: piece.ends[0], radius: start };
            self.first.get_or_insert(own);
            self.last.into_iter().for_each(|last| self.join(last, own));
            self.last = Some(End { piece: index, point: piece.ends[1], radius: end });
        }
        self.along += length;
    }

    fn push(
        &mut self,
        piece: Piece,
        [start, end]: [f64; 2],
        length: f64,
        along: f64,
        excerpt: Option<Excerpt>,
    ) {
        // The quadratic that has the piece's length, and the ratio of its speeds at the two ends.
        let [first_speed, last_speed] = [0.0, 1.0].map(|t| piece.tangent(t).length());
        let b = length * first_speed / (first_speed + last_speed);
        let (a, flare) = (length - 2.0 * b, (end - start) / length);
        let (along, rate, whole, is_closed) =
            excerpt.map_or((along, 1.0, self.length, self.is_closed), |it| {
                let [start, end, whole] =
                    [it.along_px[0], it.along_px[1], it.length_px].map(|px| px / self.grid.texel_px);
                (start, (end - start) / length, whole, it.is_closed)
            });
        self.pieces.push(PackedSweep {
            segment: PackedSegment::new(piece.ends[0], piece.b, piece.a, [0; 2]),
            radii: [start, flare * b, flare * a, 0.0].map(|value| value as f32),
            lengths: [along, rate * b, rate * a, whole.max(SHORTEST) * if is_closed { -1.0 } else { 1.0 }]
                .map(|value| value as f32),
        });
    }

    fn join(&mut self, last: End, next: End) {
        let meet = last.point.distance(next.point) + (last.radius - next.radius).abs() < 10.0 * SHORTEST;
        if let Ok([last, next]) = self.pieces.get_disjoint_mut([last.piece, next.piece])
            && meet
        {
            last.lead_into(next);
        }
    }

    /// Joins its end to its start, if they meet.
    fn close(&mut self) {
        self.last.zip(self.first).into_iter().for_each(|(last, first)| self.join(last, first));
    }
}
