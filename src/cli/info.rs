//! `graver info`

use graver::{Colour, FeatureMap, MapFormat, Result, Statistics};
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
    let mut engraving = super::load(arguments.scene.into_scene()?, None)?;
    let (page, method, layers) = (engraving.page(), engraving.scene().method, engraving.scene().layers());
    let (encode_ms, range_px) = (engraving.encode_time().as_secs_f64() * 1e3, engraving.height_range_px());
    let colours = Vec::from_iter(engraving.source_network().colours().iter().map(Colour::to_string));
    let (names, [columns, rows]) =
        (engraving.source_network().layer_names().to_vec(), engraving.map().grid());
    let (reach_px, width_px) = (engraving.map().reach_px(), engraving.cut().width_px);
    let (mut statistics, mut bytes, mut rows_of_layers) = (Vec::new(), 0, Vec::new());
    let (mut format_1_bytes, fits_format_1) = (0, engraving.map_format() == MapFormat::V1);
    for (index, layer) in layers.iter().enumerate() {
        engraving.select(index);
        statistics.extend(engraving.maps().map(FeatureMap::statistics));
        format_1_bytes += engraving.maps().map(|map| map.gpu_bytes_as(MapFormat::V1)).sum::<usize>();
        bytes += engraving.maps().map(FeatureMap::gpu_bytes).sum::<usize>();
        let segments = engraving.network().strokes().len() + engraving.network().outlines().len();
        rows_of_layers.push((layer.name(), segments, engraving.cut().width_px));
    }
    let segments: usize = rows_of_layers.iter().map(|row| row.1).sum();
    let total = |count: fn(&Statistics) -> usize| statistics.iter().map(count).sum::<usize>();
    let [plain, cut, list] =
        [total(|it| it.plain_cells), total(|it| it.cut_cells), total(|it| it.list_cells)];
    let [optimised, straightened] = [total(|it| it.optimised_cells), total(|it| it.straightened_arcs)];
    let (overfull, longest_list) =
        (total(|it| it.overfull_cells), statistics.iter().map(|it| it.longest_list).fold(0, usize::max));
    if arguments.json {
        let layer = |(name, segments, width_px): &(String, usize, f64)| json!({ "name": name, "segments": segments, "width": width_px });
        return super::report(json!({
            "page": [page.width, page.height],
            "segments": segments,
            "width": width_px,
            "height_range": range_px,
            "layers": Vec::from_iter(rows_of_layers.iter().map(layer)),
            "drawing_layers": names,
            "drawing_colours": colours,
            "method": method.name(),
            "grid": [columns, rows],
            "reach": reach_px,
            "cells": { "plain": plain, "cut": cut, "list": list },
            "longest_list": longest_list,
            "optimised_cells": optimised,
            "straightened_segments": straightened,
            "overfull_cells": overfull,
            "mending_grid": statistics.iter().filter_map(|it| it.mending_grid).max(),
            "gpu_bytes": bytes,
            "format_1_gpu_bytes": fits_format_1.then_some(format_1_bytes),
            "encode_ms": encode_ms,
            "warnings": Vec::from_iter(engraving.warnings().iter().map(|warning| super::with_flags(warning))),
        }));
    }
    let rounded = |px: f64| (px * 1e3).round() / 1e3;
    let memory =
        |bytes: usize| format!("{bytes} bytes, {:.1} a texel", bytes as f64 / f64::from(columns * rows));
    let in_format_1 =
        if fits_format_1 { format!("; in format 1, {}", memory(format_1_bytes)) } else { String::new() };
    let mut lines = vec![
        format!("page        {} x {} px", rounded(page.width), rounded(page.height)),
        format!("segments    {segments}"),
    ];
    if let [(_, _, width_px)] = rows_of_layers[..] {
        lines.push(format!(
            "width       {} px, {}% of the page",
            rounded(width_px),
            rounded(100.0 * width_px / page.max_side())
        ));
        lines.extend((names.len() > 1).then(|| format!("layers      {names:?}")));
        lines.extend((colours.len() > 1).then(|| format!("colours     {}", colours.join(", "))));
    } else {
        let line = |(name, segments, width_px): &(String, usize, f64)| {
            format!("layer       {name:?}: {segments} segments, width {} px", rounded(*width_px))
        };
        lines.extend(rows_of_layers.iter().map(line));
    }
    lines.extend([
        format!("heights     a height map holds -{0} to {0} px", rounded(range_px)),
        format!("method      {method}"),
        format!("grid        {columns} x {rows}, for widths up to {} px", rounded(reach_px)),
        format!("cells       {plain} plain, {cut} cut, {list} list"),
        format!("lists       at most {longest_list} segments; {overfull} cells overfull"),
        format!("signatures  {optimised} cells optimised, {straightened} segments straightened"),
        format!("GPU memory  {}{in_format_1}", memory(bytes)),
        format!("encoding    {encode_ms:.1} ms"),
    ]);
    super::report(lines.join("\n"))
}
