//! Removes what the picture does not bear out.
//!
//! Each point of a line earns its significance less a toll. Grain earns a little here and there, and a
//! true line keeps earning, so a long faint line stays where a short strong blot goes.

use std::cell::OnceCell;

use glam::Vec2;
use rayon::prelude::*;

use super::polyline::{self, SPACING_PX, point_at, tangent};
use super::ridges::Ridges;
use super::section::{bare_points, ringing_points};
use super::snake::sigmas_px;
use super::web::{Arm, Chain, Web};

/// The significance at which a line breaks even.
const TOLL: f32 = 1.6;
/// No point counts for more than this.
const MAX_SIGNIFICANCE: f32 = 16.0;
/// Earnings are counted per length of this power of the scale, as wide lines give fewer independent samples.
const SCALE_POWER: f32 = 0.7;
/// A stretch that loses more than this is cut out.
const MAX_LOSS: f32 = 25.0;
/// What a branch with a loose end must earn.
const BRANCH_EARNINGS: f32 = 25.0;
/// A branch must also be longer than so many px and so many deviations of the line that it leaves.
const SPUR_PX: f32 = 3.0;
const SPUR_SIGMAS: f32 = 3.0;
/// A loop is no hole if it is shorter than this many deviations.
const LOOP_SIGMAS: f32 = 14.0;
/// Nor is it one if its sides stay within so many px and so many deviations of each other.
const SLIVER_PX: f32 = 1.0;
const SLIVER_SIGMAS: f32 = 1.5;
/// Each round bares the next layer of twigs.
const MAX_ROUNDS: usize = 6;

fn earnings(points: &[Vec2], ridges: &Ridges) -> Vec<f32> {
    let sigmas = sigmas_px(points, ridges);
    let is_ringing = ringing_points(points, &sigmas, ridges);
    let earned = |(index, sigma_px): (usize, f32)| {
        let evidence =
            if is_ringing[index] { 0.0 } else { ridges.evidence(points[index], tangent(points, index)) };
        (evidence.min(MAX_SIGNIFICANCE) - TOLL) * SPACING_PX / sigma_px.powf(SCALE_POWER)
    };
    sigmas.into_iter().enumerate().map(earned).collect()
}

/// The significance at which a point earns so much.
pub(super) fn significance_that_earns(earnings: f32, sigma_px: f32) -> f32 {
    TOLL + earnings * sigma_px.powf(SCALE_POWER) / SPACING_PX
}

fn total_earnings(chain: &Chain, ridges: &Ridges) -> f32 {
    earnings(&chain.points, ridges).iter().sum()
}

/// Cuts out the stretches that lose much or cross bare paper, and the loose ends that lose anything.
pub(super) fn cut_losses(web: &Web, ridges: &Ridges) -> Web {
    let cut = |chain: &Chain| {
        let mut earned = earnings(&chain.points, ridges);
        for (earned, _) in earned.iter_mut().zip(bare_points(&chain.points, ridges)).filter(|point| point.1) {
            *earned = -2.0 * MAX_LOSS;
        }
        let kept = most_profitable(&earned, web.degrees(chain).map(|degree| degree > 1));
        let (mut lines, mut start) = (Vec::new(), 0);
        for run in kept.chunk_by(|one, next| one == next) {
            if run[0] {
                lines.push(chain.points[start..start + run.len()].to_vec());
            }
            start += run.len();
        }
        lines
    };
    Web::new(web.chains.par_iter().map(cut).collect::<Vec<_>>().concat())
}

/// Which points to keep, by Viterbi's algorithm. Each new end costs half of [`MAX_LOSS`], and
/// `is_held` says which of the present ends are junctions.
fn most_profitable(earnings: &[f32], is_held: [bool; 2]) -> Vec<bool> {
    let cut = 0.5 * MAX_LOSS;
    let ending = |is_held: bool| if is_held { [-cut, 0.0] } else { [0.0, -cut] };
    // The best totals with the latest point dropped and kept.
    let mut totals = ending(is_held[0]);
    let mut was_kept = Vec::with_capacity(earnings.len());
    for earned in earnings {
        let [dropped, kept] = totals;
        was_kept.push([kept - cut > dropped, kept >= dropped - cut]);
        totals = [dropped.max(kept - cut), kept.max(dropped - cut) + earned];
    }
    let last = ending(is_held[1]);
    let mut is_kept = totals[1] + last[1] >= totals[0] + last[0];
    let mut kept = vec![false; earnings.len()];
    for index in (0..earnings.len()).rev() {
        kept[index] = is_kept;
        is_kept = was_kept[index][usize::from(is_kept)];
    }
    kept
}

/// Removes spurs, and the weaker side of each loop that is too small to hold a hole.
pub(super) fn remove_spurs(mut web: Web, ridges: &Ridges) -> Web {
    for _ in 0..MAX_ROUNDS {
        // Few chains are in question, and only those are weighed.
        let weighed = vec![OnceCell::new(); web.chains.len()];
        let earned =
            |chain: usize| *weighed[chain].get_or_init(|| total_earnings(&web.chains[chain], ridges));
        let lengths_px: Vec<f32> = web.chains.iter().map(|chain| polyline::length(&chain.points)).collect();
        let mut is_removed = vec![false; web.chains.len()];
        for (node, arms) in web.nodes.iter().enumerate().filter(|(_, arms)| arms.len() > 1) {
            let sigma_px = ridges.sigma_px(web.position(node));
            let far_node = |arm: usize| web.chains[arms[arm].chain].nodes[1 - arms[arm].end];
            let is_needless = |&arm: &usize| {
                let (chain, far) = (arms[arm].chain, far_node(arm));
                if web.nodes[far].len() == 1 {
                    return earned(chain) < BRANCH_EARNINGS
                        || lengths_px[chain] < SPUR_PX + SPUR_SIGMAS * sigma_px;
                }
                let room_px = LOOP_SIGMAS * sigma_px - lengths_px[chain];
                let closes_loop = |other: usize| {
                    let twin = arms[other].chain;
                    twin != chain
                        && far_node(other) == far
                        && (earned(twin), twin) > (earned(chain), chain)
                        && (lengths_px[twin] < room_px || is_sliver(&web, [arms[arm], arms[other]], sigma_px))
                };
                if far == node { room_px > 0.0 } else { (0..arms.len()).any(closes_loop) }
            };
            // One at a time: of a forked tip, the better prong is the line's true end.
            let needless = (0..arms.len()).filter(is_needless).map(|arm| arms[arm].chain);
            if let Some(worst) = needless.min_by(|&one, &other| earned(one).total_cmp(&earned(other))) {
                is_removed[worst] = true;
            }
        }
        if !is_removed.contains(&true) {
            break;
        }
        web = web.retain(|chain| !is_removed[chain]);
    }
    web
}

/// Whether two arms of a node run side by side all the way.
fn is_sliver(web: &Web, arms: [Arm; 2], sigma_px: f32) -> bool {
    let runs = arms.map(|arm| web.outwards(arm));
    (1..6).all(|sixths| {
        let [one, other] =
            runs.each_ref().map(|run| point_at(run, sixths as f32 / 6.0 * polyline::length(run)));
        one.distance(other) < SLIVER_PX + SLIVER_SIGMAS * sigma_px
    })
}

/// Removes each connected part that earns less than `least`, or is shorter than so many deviations.
pub(super) fn remove_scraps(web: Web, ridges: &Ridges, least: f32, least_sigmas: f32) -> Web {
    let components = web.components();
    let (mut earned, mut extent) = (vec![0.0; web.nodes.len()], vec![0.0; web.nodes.len()]);
    let totals: Vec<f32> = web.chains.par_iter().map(|chain| total_earnings(chain, ridges)).collect();
    for ((chain, &component), total) in web.chains.iter().zip(&components).zip(totals) {
        earned[component] += total;
        extent[component] +=
            chain.points[1..].iter().map(|&point| SPACING_PX / ridges.sigma_px(point)).sum::<f32>();
    }
    web.retain(|chain| earned[components[chain]] >= least && extent[components[chain]] >= least_sigmas)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kept_points_are_the_best_of_all_choices() {
        let mut random = fastrand::Rng::with_seed(2);
        for case in 0..40 {
            let earnings: Vec<f32> = (0..9).map(|_| MAX_LOSS * (2.0 * random.f32() - 1.0)).collect();
            let is_held = [case % 2 == 0, case % 4 < 2];
            let profit = |kept: &[bool]| {
                let states = [&is_held[..1], kept, &is_held[1..]].concat();
                let ends = states.windows(2).filter(|pair| pair[0] != pair[1]).count();
                (0..9).filter(|&at| kept[at]).map(|at| earnings[at]).sum::<f32>()
                    - 0.5 * MAX_LOSS * ends as f32
            };
            let choices =
                (0..512).map(|bits| profit(&std::array::from_fn::<_, 9, _>(|at| bits >> at & 1 == 1)));
            let best = choices.fold(f32::MIN, f32::max);
            assert!(profit(&most_profitable(&earnings, is_held)) > best - 1e-3, "case {case}");
        }
    }
}
