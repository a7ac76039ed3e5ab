//! Splits a loop of points into the lines and arcs that describe it most briefly.
//!
//! Each piece has a price, and each point costs its squared distance in units of the noise. Dynamic
//! programming finds the cheapest split, with the pruning of Killick, Fearnhead and Eckley (2012). A few
//! points may be passed over between pieces, since pixels round off every corner.

use kurbo::Point;

use super::regression::{Locus, Moments};

/// Of an upright or level line, any other line and an arc, in the order of [`Moments::fits`].
const PRICES: [f64; 3] = [10.0, 14.0, 22.0];
/// The fewest points that each of them is fitted to.
const FEWEST_POINTS: [usize; 3] = [2, 3, 5];
const PRICE_OF_SKIPPING: f64 = 4.0;
const MAX_SKIPPED: usize = 3;
/// The starts that are kept for being recent, and again for being cheap. This keeps the time linear.
const KEPT_STARTS: usize = 16;

/// A line or arc that follows some of a loop's points.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub locus: Locus,
    /// The indices of its first and last points. They may run past the loop's end, and then wrap.
    pub first: usize,
    pub last: usize,
}

impl Piece {
    /// Its own, out of those `around` the loop.
    pub fn points(&self, around: &[Point]) -> Vec<Point> {
        (self.first..=self.last).map(|index| around[index % around.len()]).collect()
    }
}

/// How far the points stray from the true edges, judged by how well short stretches fit arcs.
pub(super) fn noise_px(loops: &[Vec<Point>], is_aliased: bool, is_soft: bool) -> f64 {
    const STRETCH: usize = 10;
    /// What ramps leave of a staircase.
    const ALIASED_PX: f64 = 0.15;
    /// What renderers and 8 bits leave.
    const LEAST_PX: f64 = 0.03;
    /// More than a poor JPEG has. It is fine detail that looks noisier.
    const GREATEST_PX: f64 = 0.09;
    if is_aliased {
        return ALIASED_PX;
    }
    // Enlarging leaves a ripple that is too long for a short stretch to show.
    if is_soft {
        return GREATEST_PX;
    }
    let strays = |points: &[Point]| (Moments::of(points).fits()[2].1 / (STRETCH - 3) as f64).sqrt();
    let stretches = loops.iter().flat_map(|points| points.chunks_exact(STRETCH));
    // Upright and level edges fit perfectly, however coarse the rest is.
    let mut strays: Vec<f64> = stretches.map(strays).filter(|&px| px > 1e-3).collect();
    strays.sort_by(f64::total_cmp);
    // The lower third leaves out the stretches with corners.
    let typical = strays.get(strays.len() / 3).copied().unwrap_or(0.0);
    (1.8 * typical).clamp(LEAST_PX, GREATEST_PX)
}

/// At least one piece, in order around the loop.
pub(super) fn split(points: &[Point], noise_px: f64) -> Vec<Piece> {
    // A loop must be cut somewhere. The first pass finds a place where a piece starts anyway.
    let split_at = |offset| merged(points, split_from(points, offset, noise_px), noise_px);
    let pieces = split_at(0);
    match pieces.iter().skip(1).max_by_key(|piece| piece.last - piece.first) {
        Some(longest) => split_at(longest.first % points.len()),
        None => pieces,
    }
}

/// Joins runs of pieces that one line or arc follows closely throughout. Errors are alike over long stretches
/// of a nearly level or diagonal edge, and there their sum buys pieces that are not in the picture.
fn merged(points: &[Point], pieces: Vec<Piece>, noise_px: f64) -> Vec<Piece> {
    /// The most pieces that are joined at once.
    const MAX_RUN: usize = 16;
    /// In units of the noise; half a pixel without antialiasing.
    const FARTHEST: f64 = 3.2;
    let as_one = |run: &[Piece]| {
        let whole = Piece { last: run[run.len() - 1].last, ..run[0] };
        let points = whole.points(points);
        let [_, (line, _), (arc, _)] = Moments::of(&points).fits();
        let follows =
            |locus: &Locus| points.iter().all(|&it| locus.nearest(it).distance(it) < FARTHEST * noise_px);
        let has_long_line =
            run.iter().any(|it| it.locus.is_line() && 3 * (it.last - it.first) > points.len());
        let locus = [Some(line), (!has_long_line).then_some(arc)].into_iter().flatten().find(follows)?;
        (points.len() >= 20).then(|| Piece { locus: locus.along(&points), ..whole })
    };
    let (mut merged, mut rest) = (Vec::new(), &pieces[..]);
    while let Some(&next) = rest.first() {
        let longest =
            (2..=rest.len().min(MAX_RUN)).rev().find_map(|count| Some((count, as_one(&rest[..count])?)));
        let (count, piece) = longest.unwrap_or((1, next));
        merged.push(piece);
        rest = &rest[count..];
    }
    merged
}

/// The cheapest way to account for the points before some index.
#[derive(Clone, Copy)]
struct Prefix {
    cost: f64,
    /// Its last piece, which covers `start..end`.
    locus: Option<Locus>,
    start: usize,
    end: usize,
}

/// A place where the current piece may have started.
struct Start {
    index: usize,
    moments: Moments,
    /// Up to the current point, without the piece's price.
    cost: f64,
}

fn split_from(points: &[Point], offset: usize, noise_px: f64) -> Vec<Piece> {
    let points = [&points[offset..], &points[..offset]].concat();
    let unreached = Prefix { cost: f64::INFINITY, locus: None, start: 0, end: 0 };
    // Those that end with a piece, and those that may end with skipped points.
    let mut closed = vec![Prefix { cost: 0.0, ..unreached }];
    let mut open = closed.clone();
    let mut starts: Vec<Start> = Vec::new();
    for (index, &point) in points.iter().enumerate() {
        starts.push(Start { index, moments: Moments::new(point), cost: 0.0 });
        let (end, mut best) = (index + 1, unreached);
        for start in &mut starts {
            start.moments.add(point);
            let before = open[start.index].cost;
            for (kind, (locus, squares)) in start.moments.fits().into_iter().enumerate() {
                start.cost = before + squares / noise_px.powi(2);
                if end - start.index >= FEWEST_POINTS[kind] && start.cost + PRICES[kind] < best.cost {
                    best = Prefix {
                        cost: start.cost + PRICES[kind],
                        locus: Some(locus),
                        start: start.index,
                        end,
                    };
                }
            }
        }
        closed.push(best);
        let skipping = |from: usize| Prefix {
            cost: closed[from].cost + PRICE_OF_SKIPPING * (end - from) as f64,
            ..closed[from]
        };
        let ways = (end.saturating_sub(MAX_SKIPPED).max(1)..=end).map(skipping);
        open.push(ways.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or(unreached));
        prune(&mut starts, best.cost);
    }
    let (mut pieces, mut prefix) = (Vec::new(), open[points.len()]);
    while let Prefix { locus: Some(locus), start, end, .. } = prefix {
        pieces.push(Piece {
            locus: locus.along(&points[start..end]),
            first: offset + start,
            last: offset + end - 1,
        });
        prefix = open[start];
    }
    pieces.reverse();
    pieces
}

/// Drops old starts that cost more than starting anew, and the dearest of them if many are left.
fn prune(starts: &mut Vec<Start>, cost_of_restart: f64) {
    let old = starts.len().saturating_sub(KEPT_STARTS);
    let dearest = (0..old).max_by(|&a, &b| starts[a].cost.total_cmp(&starts[b].cost));
    if let Some(dearest) = dearest.filter(|&it| old > KEPT_STARTS || starts[it].cost > cost_of_restart) {
        starts.remove(dearest);
    }
}
