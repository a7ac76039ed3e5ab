//! `graver info`

use graver::Result;
use serde_json::json;

use super::scene_flags::CutScene;

#[derive(clap::Args)]
pub struct Arguments {
    /// Report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    scene: CutScene,
}

pub fn run(arguments: Arguments) -> Result<()> {
    arguments.scene.require_source()?;
    let engraving = super::load(arguments.scene.into_scene()?, None)?;
    let (network, map, method) = (engraving.network(), engraving.map(), engraving.scene().method);
    let (page, [columns, rows], counts) = (network.page(), map.grid(), map.statistics());
    let segments = network.strokes().len() + network.outlines().len();
    let (bytes, encode_ms) = (map.gpu_bytes(), engraving.encode_time().as_secs_f64() * 1e3);
    if arguments.json {
        return super::report(json!({
            "page": [page.width, page.height],
            "segments": segments,
            "method": method.name(),
            "grid": [columns, rows],
            "reach": map.reach_px(),
            "cells": { "plain": counts.plain_cells, "cut": counts.cut_cells, "list": counts.list_cells },
            "longest_list": counts.longest_list,
            "optimised_cells": counts.optimised_cells,
            "straightened_segments": counts.straightened_arcs,
            "overfull_cells": counts.overfull_cells,
            "mending_grid": counts.mending_grid,
            "gpu_bytes": bytes,
            "encode_ms": encode_ms,
            "warnings": Vec::from_iter(engraving.warnings().iter().map(|warning| super::with_flags(warning))),
        }));
    }
    let rounded = |px: f64| (px * 1e3).round() / 1e3;
    let bytes_a_texel = bytes as f64 / (f64::from(columns) * f64::from(rows));
    let lines = [
        format!("page        {} x {} px", rounded(page.width), rounded(page.height)),
        format!("segments    {segments}"),
        format!("method      {method}"),
        format!("grid        {columns} x {rows}, for widths up to {} px", rounded(map.reach_px())),
        format!(
            "cells       {} plain, {} cut, {} list",
            counts.plain_cells, counts.cut_cells, counts.list_cells
        ),
        format!(
            "lists       at most {} segments; {} cells overfull",
            counts.longest_list, counts.overfull_cells
        ),
        format!(
            "signatures  {} cells optimised, {} segments straightened",
            counts.optimised_cells, counts.straightened_arcs
        ),
        format!("GPU memory  {bytes} bytes, {bytes_a_texel:.1} a texel"),
        format!("encoding    {encode_ms:.1} ms"),
    ];
    super::report(lines.join("\n"))
}
