//! From settled snakes to a clean plane graph: what Parilov 2009, section 1.3.3, leaves to post-processing.

use glam::Vec2;
use kurbo::Size;
use rayon::prelude::*;

use super::meter::Meter;
use super::polyline::to_page;
use super::ridges::Ridges;
use super::web::{Chain, Web};
use super::{Edge, Graph, Node, bridge, corners, crossings, follow, junctions, prune, section, shortcuts};
use crate::Result;
use crate::curves::freehand;

/// What a piece must earn to be bridged to others, then to be followed on, and then to stay.
const PIECE_EARNINGS: f32 = 3.0;
const PART_EARNINGS: f32 = 40.0;
const NETWORK_EARNINGS: f32 = 100.0;
/// Anything shorter than this many deviations is a dot, or the corner of an object.
const BLOT_SIGMAS: f32 = 7.0;
/// Pieces of a broken line may be shorter, until they are bridged.
const PIECE_SIGMAS: f32 = 3.5;
/// How much further gaps are bridged once only likely lines are left.
const BOLDNESS: f32 = 1.5;
/// The curves' tolerance: so many px and this share of the line's width.
const FIT_PX: f32 = 0.08;
const FIT_WIDTHS: f32 = 0.015;

pub(super) fn tidy(snakes: Vec<Vec<Vec2>>, ridges: &mut Ridges, meter: &Meter) -> Result<Web> {
    let plane = |lines: Vec<Vec<Vec2>>| Web::new(crossings::insert(lines));
    let mut web = plane(snakes);
    web = plane(bridge::bridged(weeded(&web, ridges, PIECE_EARNINGS), ridges, 1.0));
    meter.reach(0.3)?;
    web = plane(follow::followed(weeded(&web, ridges, PART_EARNINGS), ridges, meter)?);
    web = plane(bridge::bridged(prune::remove_spurs(web, ridges), ridges, BOLDNESS));
    meter.reach(0.6)?;
    web = prune::remove_scraps(prune::remove_spurs(web, ridges), ridges, NETWORK_EARNINGS, BLOT_SIGMAS);
    // Bridges and pruning have left new ends.
    web = prune::remove_spurs(plane(follow::followed(web, ridges, meter)?), ridges);
    web = prune::remove_spurs(junctions::merge_close(shortcuts::remove(web, ridges), ridges), ridges);
    meter.reach(0.8)?;
    for is_last in [false, true] {
        web = Web::new(reshaped(&web, &|chain, degrees| {
            let centred = section::centred(&chain.points, degrees, ridges);
            if is_last {
                corners::sharpened(&with_ends_fitted(centred, degrees, ridges, true), ridges)
            } else {
                centred
            }
        }));
        if !is_last {
            web = Web::new(junctions::aimed(junctions::merge_close(web, ridges), ridges));
        }
        meter.check()?;
    }
    let mut lines = web.into_lines();
    lines.iter_mut().flatten().for_each(|point| *point = point.clamp(Vec2::ZERO, ridges.size()));
    // Moving may have made arms cross near their junction.
    web = junctions::merge_close(prune::remove_spurs(plane(lines), ridges), ridges);
    Ok(prune::remove_spurs(plane(web.into_lines()), ridges))
}

/// Without the parts that earn less than `least`, and without spurs or ends that overshoot.
fn weeded(web: &Web, ridges: &Ridges, least: f32) -> Web {
    let web = prune::remove_scraps(prune::cut_losses(web, ridges), ridges, least, PIECE_SIGMAS);
    let fitted = |chain: &Chain, degrees| with_ends_fitted(chain.points.clone(), degrees, ridges, false);
    Web::new(reshaped(&prune::remove_spurs(web, ridges), &fitted))
}

type Reshape<'a> = &'a (dyn Fn(&Chain, [usize; 2]) -> Vec<Vec2> + Sync);

fn reshaped(web: &Web, reshape: Reshape) -> Vec<Vec<Vec2>> {
    web.chains.par_iter().map(|chain| reshape(chain, web.degrees(chain))).collect()
}

fn with_ends_fitted(
    mut points: Vec<Vec2>,
    degrees: [usize; 2],
    ridges: &Ridges,
    may_grow: bool,
) -> Vec<Vec2> {
    for degree in degrees {
        if degree == 1 {
            section::fit_start(&mut points, ridges, may_grow);
        }
        points.reverse();
    }
    points
}

pub(super) fn to_graph(web: &Web, ridges: &Ridges, page: Size, page_px_per_px: f64) -> Graph {
    let positions: Vec<Vec2> = (0..web.nodes.len()).map(|node| web.position(node)).collect();
    let nodes = to_page(&positions, page_px_per_px).into_iter().zip(&web.nodes);
    let edge = |chain: &Chain| {
        let (width_px, depth) = section::measure(&chain.points, ridges);
        let tolerance_px = f64::from(FIT_PX + FIT_WIDTHS * width_px) * page_px_per_px;
        Edge {
            nodes: chain.nodes,
            curve: freehand::fit(&to_page(&chain.points, page_px_per_px), tolerance_px),
            width_px: f64::from(width_px) * page_px_per_px,
            strength: f64::from(1.0 - (-depth).exp()),
        }
    };
    let nodes = nodes.map(|(position, arms)| Node { position, degree: arms.len() }).collect();
    Graph::new(page, ridges.lines, nodes, web.chains.par_iter().map(edge).collect())
}
