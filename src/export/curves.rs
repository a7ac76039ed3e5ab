//! The curves as an SVG.

use std::path::Path;

use crate::Result;
use crate::base::svg::write_paths;
use crate::curves::{self, Network};

/// Writes a network's strokes and outlines atomically, a path for each connected run.
pub fn save_curves(network: &Network, path: &Path) -> Result<()> {
    let width_px = network.page().max_side() / 700.0;
    let runs = curves::paths(network.strokes()).chain(curves::paths(network.outlines()));
    write_paths(path, network.page(), runs.map(|run| (curves::to_path(run), width_px)))
}
