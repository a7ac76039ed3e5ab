//! Line types: where the dashes and dots fall along a curve.

use std::ops::Range;

use kurbo::{ParamCurve, ParamCurveArclen, PathSeg, Shape};

use super::records::Record;

/// A dot is a line this share of the pattern long: a point to the eye, with a direction for the encoder.
const DOT: f64 = 1e-3;
/// As a share of a curve's size.
const LENGTH_ACCURACY: f64 = 1e-8;

/// The dashes of an `LTYPE`, with the first starting at 0.
pub(super) struct Pattern {
    dashes: Vec<Range<f64>>,
    period: f64,
}

impl Pattern {
    /// `None` for a continuous line.
    pub fn new(line_type: &Record) -> Option<Self> {
        // A length is positive for a dash, zero for a dot and negative for a gap.
        let mut lengths: Vec<f64> = line_type.all(49).collect();
        let first_dash = lengths.iter().position(|&length| length >= 0.0)?;
        lengths.rotate_left(first_dash);
        let period: f64 = lengths.iter().map(|length| length.abs()).sum();
        let (mut dashes, mut at) = (Vec::new(), 0.0);
        for &length in &lengths {
            if length >= 0.0 {
                dashes.push(at..at + length.max(DOT * period));
            }
            at += length.abs();
        }
        (dashes.len() < lengths.len() && period.is_finite()).then_some(Self { dashes, period })
    }

    /// How many dashes a curve of `length` takes, with the pattern enlarged by `scale`.
    pub fn count(&self, length: f64, scale: f64) -> f64 {
        self.repeats(length, scale) * self.dashes.len() as f64
    }

    fn repeats(&self, length: f64, scale: f64) -> f64 {
        (length / (self.period * scale) + 1e-9).floor()
    }

    /// The runs that are drawn of `pieces`, which lie end to end. As in CAD programs, a closed curve
    /// takes a whole number of repeats, an open one has a dash at each end, and a short one stays whole.
    pub fn apply<T: Piece>(&self, pieces: &[T], scale: f64, is_closed: bool) -> Vec<Vec<T>> {
        let lengths: Vec<f64> = pieces.iter().map(Piece::length).collect();
        let length: f64 = lengths.iter().sum();
        let repeats = self.repeats(length, scale);
        if repeats < 1.0 {
            return vec![pieces.to_vec()];
        }
        let scale = if is_closed { length / (repeats * self.period) } else { scale };
        let (period, first) = (self.period * scale, self.dashes[0].end * scale);
        let offset = if is_closed { 0.0 } else { (length - repeats * period - first) / 2.0 };
        let mut dashes = Vec::new();
        for start in (0..repeats as usize).map(|repeat| offset + repeat as f64 * period) {
            dashes.extend(self.dashes.iter().map(|it| start + it.start * scale..start + it.end * scale));
        }
        if !is_closed {
            dashes[0].start = 0.0;
            dashes.push(offset + repeats * period..length);
        }

        let (mut at, mut start) = (0, 0.0);
        let run = |dash: Range<f64>| {
            let mut run = Vec::new();
            while let Some((piece, &length)) = pieces.get(at).zip(lengths.get(at)) {
                let (from, to) = ((dash.start - start).max(0.0), (dash.end - start).min(length));
                if from < to {
                    run.push(piece.part(from, to));
                }
                if to < length {
                    break;
                }
                (at, start) = (at + 1, start + length);
            }
            run
        };
        dashes.into_iter().map(run).filter(|run| !run.is_empty()).collect()
    }
}

/// A stretch of a curve that can be cut by length.
pub(super) trait Piece: Copy {
    fn length(&self) -> f64;
    /// The part between two distances from the start.
    fn part(&self, from: f64, to: f64) -> Self;
}

impl Piece for PathSeg {
    fn length(&self) -> f64 {
        self.arclen(accuracy(self))
    }

    fn part(&self, from: f64, to: f64) -> Self {
        let [from, to] = [from, to].map(|length| self.inv_arclen(length, accuracy(self)));
        self.subsegment(from..to)
    }
}

/// No finer than the rounding of the curve's coordinates, which could never be met.
fn accuracy(curve: &PathSeg) -> f64 {
    let rounding = 1e-13 * curve.start().to_vec2().length();
    (LENGTH_ACCURACY * curve.bounding_box().size().max_side()).max(rounding).max(f64::MIN_POSITIVE)
}
