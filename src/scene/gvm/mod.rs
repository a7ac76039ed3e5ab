//! Feature maps as `.gvm` files, which `docs/gvm.md` specifies.
//!
//! A file holds all that a shader reads, ready to upload. It also holds the cut and the curves, so
//! that it opens like the drawing that it was made from.

mod container;
mod paths;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use kurbo::Size;

use super::curves::Curves;
use super::file::{apply_relief_text, relief_text};
use super::{Engraving, Scene, Source};
use crate::map::decode::Decoder;
use crate::map::history::History;
use crate::map::layout::{CellKind, MOST_LIST_ENTRIES, MOST_POOL_ENTRIES};
use crate::map::{Grid, Layer, Pools};
use crate::{Error, FeatureMap, Method, Result, Settings, Statistics, import};
use container::{Chunks, Outcome, Tag, damaged, misfit};

const HEAD: Tag = *b"HEAD";
const RELIEF: Tag = *b"RELF";
const CURVES: Tag = *b"PATH";
const ARCS: Tag = *b"ARCS";
const ENTRIES: Tag = *b"LIST";
const SEGMENTS: Tag = *b"SEGS";
/// The corners and the cells of each layer.
const LAYERS: [[Tag; 2]; 2] = [[*b"COR0", *b"CEL0"], [*b"COR1", *b"CEL1"]];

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
    mending_grid: u32,
}

pub(super) fn write(engraving: &Engraving, settings: &Settings, file: impl Write) -> io::Result<()> {
    let (map, counts) = (engraving.map(), engraving.map().statistics);
    let head = Head {
        page_px: [map.grid.page.width, map.grid.page.height],
        reach_px: map.reach_px,
        tolerance_degrees: settings.tolerance_degrees,
        grid: settings.grid,
        cells: map.grid(),
        layers: map.layers.len() as u32,
        flags: TILES * u32::from(map.tile) + HAS_FILL_LAYER * u32::from(map.has_fill_layer),
        method: METHODS.iter().take_while(|&&method| method != map.method).count() as u32,
        smoothing: settings.smoothing,
        longest_list: counts.longest_list as u32,
        optimised_cells: counts.optimised_cells as u32,
        straightened_arcs: counts.straightened_arcs as u32,
        overfull_cells: counts.overfull_cells as u32,
        mending_grid: counts.mending_grid.unwrap_or(0),
    };
    let relief =
        relief_text(&engraving.scene).ok_or_else(|| io::Error::other("its cut cannot be written as text"))?;
    let decoder = Decoder::new(map, engraving.section(false), None);
    let [means, squares] = decoder
        .prefilter()
        .map(|pyramid| pyramid.levels.iter().flat_map(|level| level.to_halves()).collect::<Vec<_>>());
    let curves = paths::to_bytes(engraving.network());

    let mut chunks = vec![(HEAD, bytes_of(&head)), (*b"PARM", bytes_of(&decoder.section.params))];
    for ([corners, cells], layer) in LAYERS.into_iter().zip(&map.layers) {
        chunks.extend([(corners, cast_slice(&layer.corners)), (cells, cast_slice(&layer.cells))]);
    }
    chunks.extend([
        (ARCS, cast_slice(&map.pools.arcs)),
        (ENTRIES, cast_slice(&map.pools.entries)),
        (SEGMENTS, cast_slice(&map.pools.segments)),
        (*b"PROF", cast_slice(&decoder.section.table)),
        (*b"MEAN", cast_slice(&means)),
        (*b"SQRS", cast_slice(&squares)),
        (RELIEF, relief.as_bytes()),
        (CURVES, &curves),
    ]);
    container::write(&chunks, file)
}

/// The scene that shows the map at `path` as it was stored.
pub(super) fn open_scene(path: &Path) -> Result<Scene> {
    Stored::open(path)
        .and_then(|mut stored| stored.scene(Source::File(path.into())))
        .map_err(|cause| Error::read(path.display(), cause))
}

pub(super) fn open_curves(path: &Path, options: &import::Options) -> Result<Curves> {
    if *options != import::Options::default() {
        return Err(Error::read(
            path.display(),
            "its curves were chosen when it was encoded; leave out --layer and --hidden",
        ));
    }
    Stored::open(path)
        .and_then(|mut stored| stored.curves())
        .map_err(|cause| Error::read(path.display(), cause))
}

/// The same from memory.
pub(super) fn read(bytes: &[u8], name: &str) -> Result<(Scene, Curves)> {
    let read = |mut stored: Stored<Cursor<&[u8]>>| {
        let curves = stored.curves()?;
        Ok((stored.scene(Source::Network(curves.network.clone()))?, curves))
    };
    Stored::new(Cursor::new(bytes)).and_then(read).map_err(|cause| Error::read(name, cause))
}

struct Stored<R> {
    chunks: Chunks<R>,
    head: Head,
    settings: Settings,
}

impl Stored<File> {
    fn open(path: &Path) -> Outcome<Self> {
        // Opening a pipe would wait for its other end.
        let file = path.is_file().then(|| File::open(path)).ok_or("there is no such file; check the path")?;
        Self::new(file.map_err(container::unreadable)?)
    }
}

impl<R: Read + Seek> Stored<R> {
    fn new(file: R) -> Outcome<Self> {
        let mut chunks = Chunks::open(file)?;
        let head: Head = chunks.exactly(HEAD, 1)?[0];
        let is_known = head.flags & !(TILES | HAS_FILL_LAYER) == 0
            && (head.layers == 1 || (head.layers == 2 && head.flags & HAS_FILL_LAYER != 0));
        let settings = Settings {
            method: *METHODS.get(head.method as usize).filter(|_| is_known).ok_or_else(|| misfit(HEAD))?,
            grid: head.grid,
            reach_px: head.reach_px,
            tile: head.flags & TILES != 0,
            areas: head.flags & HAS_FILL_LAYER != 0,
            tolerance_degrees: head.tolerance_degrees,
            smoothing: head.smoothing,
        };
        Ok(Self { chunks, head, settings })
    }

    fn scene(&mut self, source: Source) -> Outcome<Scene> {
        let Settings { method, grid, tile, tolerance_degrees, smoothing, .. } = self.settings;
        let mut scene = Scene { method, grid, tile, tolerance_degrees, smoothing, ..Scene::new(source) };
        let text = String::from_utf8(self.chunks.all(RELIEF)?).ok();
        text.and_then(|text| apply_relief_text(&text, &mut scene))
            .and_then(|()| scene.check().ok())
            .ok_or_else(|| misfit(RELIEF))?;
        Ok(scene)
    }

    fn curves(&mut self) -> Outcome<Curves> {
        let (head, settings) = (self.head, self.settings);
        let page = Size::new(head.page_px[0], head.page_px[1]);
        let network = paths::from_bytes(page, &self.chunks.all(CURVES)?).ok_or_else(|| misfit(CURVES))?;
        settings.check(&network).map_err(|_| misfit(HEAD))?;
        let grid = Grid::new(page, settings.grid);
        if grid.cells.to_array() != head.cells || (settings.areas && !network.has_fills()) {
            return Err(misfit(HEAD));
        }
        let (chunks, count) = (&mut self.chunks, grid.corner_count());
        let layer = |[corners, cells]: [Tag; 2]| {
            Ok(Layer { corners: chunks.exactly(corners, count)?, cells: chunks.exactly(cells, count)? })
        };
        let layers: Vec<Layer> =
            LAYERS.into_iter().take(head.layers as usize).map(layer).collect::<Outcome<_>>()?;
        let pools =
            Pools { arcs: chunks.all(ARCS)?, entries: chunks.all(ENTRIES)?, segments: chunks.all(SEGMENTS)? };
        let [plain_cells, cut_cells, list_cells] =
            count_cells(&grid, &layers, &pools).ok_or_else(|| damaged("its cells do not fit its curves"))?;
        let map = FeatureMap {
            grid,
            method: settings.method,
            reach_px: settings.reach_px,
            tile: settings.tile,
            has_fill_layer: settings.areas,
            layers,
            fresh_pool_bytes: pools.bytes(),
            pools,
            statistics: Statistics {
                plain_cells,
                cut_cells,
                list_cells,
                longest_list: head.longest_list as usize,
                optimised_cells: head.optimised_cells as usize,
                straightened_arcs: head.straightened_arcs as usize,
                overfull_cells: head.overfull_cells as usize,
                mending_grid: (head.mending_grid > 0).then_some(head.mending_grid),
            },
            history: History::new(),
        };
        Ok(Curves { network: Arc::new(network), warnings: Vec::new(), stored: Some((map, settings)) })
    }
}

/// The cells of each kind. `None` if anything would lead a decoder outside a pool or to a number that is not finite.
fn count_cells(grid: &Grid, layers: &[Layer], pools: &Pools) -> Option<[usize; 3]> {
    let are_pools_sound = pools.arcs.len().max(pools.entries.len()).max(2 * pools.segments.len())
        <= MOST_POOL_ENTRIES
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
                        && (1..=MOST_LIST_ENTRIES).contains(&run.len())
                        && run.end <= pools.entries.len()
                }
            };
            (fits && corner.is_sound()).then_some(())?;
            counts[corner.kind() as usize] += usize::from(starts_cell);
        }
    }
    are_pools_sound.then_some(counts)
}
