//! Feature maps as `.gvm` files, which `docs/gvm.md` specifies.
//!
//! A file holds all that a shader reads, ready to upload. It also holds the cut and the curves, so
//! that it opens like the drawing that it was made from.

mod container;
mod paths;

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use kurbo::Size;

use super::decode::Decoder;
use super::decode::slopes::Section;
use super::layout::{CellKind, MAX_LIST_ENTRIES};
use super::{FeatureMap, Grid, LayerKind, MapLayer, Method, Pools, Settings, Statistics};
use crate::base::message::Outcome;
use crate::curves::Network;
use crate::relief::{Cut, ReliefTable};
use crate::{Error, Result};
use container::{Chunks, Tag, damaged, misfit};

const HEAD: Tag = *b"HEAD";
const RELIEF: Tag = *b"RELF";
const CURVES: Tag = *b"PATH";
const ARCS: Tag = *b"ARCS";
const ENTRIES: Tag = *b"LIST";
const SEGMENTS: Tag = *b"SEGS";

/// In the order of their numbers in the file.
const METHODS: [Method; 5] =
    [Method::Hybrid, Method::Exact, Method::Classic, Method::Linear, Method::NormalMap];
const TILES: u32 = 1;
const HAS_FILL_LAYER: u32 = 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Head {
    page_px: [f64; 2],
    reach_px: f64,
    tolerance_degrees: f64,
    grid: u32,
    cells: [u32; 2],
    layers: u32,
    flags: u32,
    method: u32,
    smoothing: u32,
    longest_list: u32,
    optimised_cells: u32,
    straightened_arcs: u32,
    overfull_cells: u32,
    /// Zero if there is none.
    sufficient_grid: u32,
}

/// The tags of a layer's corners and cells.
fn layer_tags(layer: usize) -> [Tag; 2] {
    let digit = b'0' + layer as u8;
    [[b'C', b'O', b'R', digit], [b'C', b'E', b'L', digit]]
}

/// Writes a map with the curves that it was encoded from, and the cut to show it with.
pub(crate) fn write(map: &FeatureMap, network: &Network, cut: &Cut, file: impl Write) -> io::Result<()> {
    let (settings, counts) = (map.settings, map.statistics);
    let head = Head {
        page_px: [map.grid.page.width, map.grid.page.height],
        reach_px: settings.reach_px,
        tolerance_degrees: settings.tolerance_degrees,
        grid: settings.grid,
        cells: map.grid(),
        layers: map.layers.len() as u32,
        flags: TILES * u32::from(settings.tile) + HAS_FILL_LAYER * u32::from(settings.areas),
        method: METHODS.iter().take_while(|&&method| method != settings.method).count() as u32,
        smoothing: settings.smoothing,
        longest_list: counts.longest_list as u32,
        optimised_cells: counts.optimised_cells as u32,
        straightened_arcs: counts.straightened_arcs as u32,
        overfull_cells: counts.overfull_cells as u32,
        sufficient_grid: counts.mending_grid.unwrap_or(0),
    };
    let relief = toml::to_string(&ReliefTable::of(cut)).map_err(io::Error::other)?;
    let decoder = Decoder::new(map, Section::new(map, &cut.to_px(map.page()), false), None);
    let [means, squares] = decoder
        .prefilter()
        .map(|pyramid| pyramid.levels.iter().flat_map(|level| level.to_halves()).collect::<Vec<_>>());
    let (curves, texels) = (paths::to_bytes(network), map.texels());

    let mut chunks = vec![(HEAD, bytes_of(&head)), (*b"PARM", bytes_of(&decoder.section.params))];
    for (layer, (corners, cells)) in texels.corners.into_iter().zip(texels.cells).enumerate() {
        chunks.extend(layer_tags(layer).into_iter().zip([corners, cells]));
    }
    chunks.extend([
        (ARCS, texels.arcs),
        (ENTRIES, texels.entries),
        (SEGMENTS, texels.segments),
        (*b"PROF", cast_slice(&decoder.section.table)),
        (*b"MEAN", cast_slice(&means)),
        (*b"SQRS", cast_slice(&squares)),
        (RELIEF, relief.as_bytes()),
        (CURVES, &curves),
    ]);
    container::write(&chunks, file)
}

/// A file whose checksum and head are right. The larger parts are read when they are asked for.
pub(crate) struct Reader<R> {
    chunks: Chunks<R>,
    head: Head,
    pub settings: Settings,
    /// Stands for the file in messages.
    name: String,
}

impl Reader<File> {
    pub fn open(path: &Path) -> Result<Self> {
        let refuse = |cause: String| Error::read(path.display(), cause);
        // Opening a pipe would wait for its other end.
        if !path.is_file() {
            return Err(refuse("there is no such file; check the path".into()));
        }
        let file = File::open(path).map_err(container::unreadable).map_err(refuse)?;
        Self::new(file, &path.display().to_string())
    }
}

impl<R: Read + Seek> Reader<R> {
    pub fn new(file: R, name: &str) -> Result<Self> {
        Self::read_head(file, name).map_err(|cause| Error::read(name, cause))
    }

    /// The cut that the map was stored with.
    pub fn cut(&mut self) -> Result<Cut> {
        let parse = |bytes: Vec<u8>| {
            let cut = toml::from_slice::<ReliefTable>(&bytes).ok()?.to_cut(&Cut::default()).ok()?;
            cut.check().is_ok().then_some(cut)
        };
        let cut = self.chunks.all(RELIEF).and_then(|bytes| parse(bytes).ok_or_else(|| misfit(RELIEF)));
        cut.map_err(|cause| Error::read(&self.name, cause))
    }

    /// The map, and the curves that it was encoded from.
    pub fn map(&mut self) -> Result<(FeatureMap, Network)> {
        self.read_map().map_err(|cause| Error::read(&self.name, cause))
    }

    fn read_head(file: R, name: &str) -> Outcome<Self> {
        let mut chunks = Chunks::open(file)?;
        let head: Head = chunks.exactly(HEAD, 1)?[0];
        // Version 1 has a layer of areas, one of curves, or both.
        let max_layers = 1 + u32::from(head.flags & HAS_FILL_LAYER != 0);
        let is_known = head.flags & !(TILES | HAS_FILL_LAYER) == 0 && (1..=max_layers).contains(&head.layers);
        let settings = Settings {
            method: *METHODS.get(head.method as usize).filter(|_| is_known).ok_or_else(|| misfit(HEAD))?,
            grid: head.grid,
            reach_px: head.reach_px,
            tile: head.flags & TILES != 0,
            areas: head.flags & HAS_FILL_LAYER != 0,
            tolerance_degrees: head.tolerance_degrees,
            smoothing: head.smoothing,
        };
        Ok(Self { chunks, head, settings, name: name.into() })
    }

    fn read_map(&mut self) -> Outcome<(FeatureMap, Network)> {
        let (head, settings) = (self.head, self.settings);
        let page = Size::new(head.page_px[0], head.page_px[1]);
        let network = paths::from_bytes(page, &self.chunks.all(CURVES)?).ok_or_else(|| misfit(CURVES))?;
        settings.check(&network).map_err(|_| misfit(HEAD))?;
        let grid = Grid::new(page, settings.grid);
        if grid.cells.to_array() != head.cells || (settings.areas && !network.has_fills()) {
            return Err(misfit(HEAD));
        }
        let (chunks, count) = (&mut self.chunks, grid.corner_count());
        let layer = |layer: usize| {
            let kind = if settings.areas && layer == 0 { LayerKind::Areas } else { LayerKind::Curves };
            let [corners, cells] = layer_tags(layer);
            Ok(MapLayer {
                kind,
                corners: chunks.exactly(corners, count)?,
                cells: chunks.exactly(cells, count)?,
            })
        };
        let layers: Vec<MapLayer> = (0..head.layers as usize).map(layer).collect::<Outcome<_>>()?;
        let pools =
            Pools { arcs: chunks.all(ARCS)?, entries: chunks.all(ENTRIES)?, segments: chunks.all(SEGMENTS)? };
        let [plain_cells, cut_cells, list_cells] =
            count_cells(&grid, &layers, &pools).ok_or_else(|| damaged("its cells do not fit its curves"))?;
        let statistics = Statistics {
            plain_cells,
            cut_cells,
            list_cells,
            longest_list: head.longest_list as usize,
            optimised_cells: head.optimised_cells as usize,
            straightened_arcs: head.straightened_arcs as usize,
            overfull_cells: head.overfull_cells as usize,
            mending_grid: (head.sufficient_grid > 0).then_some(head.sufficient_grid),
        };
        Ok((FeatureMap::new(grid, settings, layers, pools, statistics), network))
    }
}

/// The cells of each kind. `None` if anything would lead a decoder outside a pool or to a number that is not finite.
fn count_cells(grid: &Grid, layers: &[MapLayer], pools: &Pools) -> Option<[usize; 3]> {
    let are_pools_valid = pools.are_addressable()
        && pools.entries.iter().all(|&entry| (entry as usize) < pools.segments.len())
        && pools.segments.iter().all(|segment| segment.is_finite());
    let mut counts = [0; 3];
    for layer in layers {
        for (index, (corner, cell)) in layer.corners.iter().zip(&layer.cells).enumerate() {
            let starts_cell = index % grid.stride() < grid.cells.x as usize
                && index / grid.stride() < grid.cells.y as usize;
            let run = cell.range();
            let fits = match corner.kind() {
                CellKind::Plain => true,
                CellKind::Cut => starts_cell && (1..=2).contains(&run.len()) && run.end <= pools.arcs.len(),
                CellKind::List => {
                    starts_cell
                        && (1..=MAX_LIST_ENTRIES).contains(&run.len())
                        && run.end <= pools.entries.len()
                }
            };
            (fits && corner.is_valid()).then_some(())?;
            counts[corner.kind() as usize] += usize::from(starts_cell);
        }
    }
    are_pools_valid.then_some(counts)
}
