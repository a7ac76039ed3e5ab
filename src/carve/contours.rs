//! The distances from a curve at which a profile's wall gets a line of edges.

use crate::map::decode::slopes::Section;
use crate::relief::PROFILE_STEPS;

/// Past this slope an error is measured across the wall, and doubled, rather than in height.
pub(super) const STEEP: f64 = 1.73;

pub(super) struct Contours {
    /// As shares of the radius, rising from 0 to 1. Each corner of the profile is among them.
    pub shares: Vec<f64>,
    /// How far the chords between them stray from the profile.
    pub error: f64,
    /// Of the steepest chord.
    pub slope: f64,
}

impl Contours {
    /// `heights` has the wall's height at each step of the profile, over a `width` in the same unit.
    pub fn new(section: &Section, heights: &[f64], width: f64, tolerance: f64) -> Self {
        let step = width / PROFILE_STEPS as f64;
        let slope = |from: usize, to: usize| (heights[to] - heights[from]) / (step * (to - from) as f64);
        let chord_error = |from: usize, to: usize| {
            let slope = slope(from, to);
            let miss = |at: usize| (heights[at] - heights[from] - slope * step * (at - from) as f64).abs();
            (from..to).step_by(1 + (to - from) / 16).map(miss).fold(0.0, f64::max)
                / (slope.abs() / STEEP).max(1.0)
        };
        let is_corner = |&at: &usize| {
            let (before, after) = (section.table[at - 1], section.table[at]);
            (before.w - after.y).abs() > 0.02
                || (before.y == 0.0 && before.w == 0.0) != (after.y == 0.0 && after.w == 0.0)
        };
        let corners = Vec::from_iter((1..PROFILE_STEPS).filter(is_corner).chain([PROFILE_STEPS]));
        let chords_within = |error: f64| {
            let (mut ends, mut from) = (vec![0], 0);
            for &corner in &corners {
                while from < corner {
                    from = (from + 1..corner).find(|&to| chord_error(from, to + 1) > error).unwrap_or(corner);
                    ends.push(from);
                }
            }
            ends
        };
        // The least error that needs no more chords spaces them evenly.
        let mut ends = chords_within(tolerance);
        if ends.len() > corners.len() + 1 {
            let tighter = (1..12).map(|round| chords_within(tolerance * 0.88_f64.powi(round)));
            let count = ends.len();
            ends = tighter.take_while(|tighter| tighter.len() == count).last().unwrap_or(ends);
        }
        let largest = |measure: &dyn Fn(usize, usize) -> f64| {
            ends.windows(2).map(|pair| measure(pair[0], pair[1]).abs()).fold(0.0, f64::max)
        };
        // A pattern curves along the curve as much as across it, so lines of edges would gain nothing there.
        let is_kept = |end: &&usize| section.pattern.amount == 0.0 || **end == 0 || corners.contains(end);
        Self {
            error: largest(&chord_error),
            slope: largest(&slope),
            shares: ends.iter().filter(is_kept).map(|&end| end as f64 / PROFILE_STEPS as f64).collect(),
        }
    }
}
