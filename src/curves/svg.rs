//! The curves as an SVG.

use std::path::Path;

use super::{Network, paths, to_path};
use crate::Result;
use crate::base::svg::write_paths;

/// Writes a network's strokes and outlines atomically, a path for each connected run.
pub fn save_curves(network: &Network, path: &Path) -> Result<()> {
    let width_px = network.page().max_side() / 700.0;
    let runs = paths(network.strokes()).chain(paths(network.outlines()));
    write_paths(path, network.page(), runs.map(|run| (to_path(run), width_px)))
}
