//! The curves as an SVG.

use std::path::Path;

use super::{NO_RADII, Network, Segment, paths, to_path};
use crate::Result;
use crate::base::svg::{SvgStroke, write_layers};

/// Writes a network's strokes and outlines atomically, a path for each connected run.
pub fn save_curves(network: &Network, path: &Path) -> Result<()> {
    write_layers(path, network.page(), [(None, svg_strokes(network, false))])
}

/// A hairline for each connected run, or a stroke as wide as it was drawn if it `keeps_widths`.
pub(crate) fn svg_strokes(network: &Network, keeps_widths: bool) -> Vec<SvgStroke> {
    let hairline_px = network.page().max_side() / 700.0;
    let mut radii =
        network.stroke_radii().iter().filter(|_| keeps_widths).chain(std::iter::repeat(&NO_RADII));
    let mut strokes = Vec::new();
    for path in paths(network.strokes()).chain(paths(network.outlines())) {
        let path: Vec<(Segment, [f32; 2])> = path.iter().copied().zip(radii.by_ref().copied()).collect();
        for run in path.chunk_by(|one, next| one.1[1].to_bits() == next.1[0].to_bits()) {
            let path = to_path(&Vec::from_iter(run.iter().map(|part| part.0)));
            let widths_px = [run[0].1[0]]
                .into_iter()
                .chain(run.iter().map(|part| part.1[1]))
                .map(|radius| 2.0 * f64::from(radius));
            strokes.push(match run[0].1[0].is_nan() {
                true => SvgStroke::even(path, hairline_px),
                false => SvgStroke::varying(path, widths_px.collect()),
            });
        }
    }
    strokes
}
