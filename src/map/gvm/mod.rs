//! Feature maps as `.gvm` files, which `docs/gvm.md` specifies.
//!
//! A file holds all that a shader reads, ready to upload. It also holds the cuts and the curves, so
//! that it opens like the scene that it was made from.

mod bindings;
mod container;
mod head;
mod paths;
mod slices;
mod write;

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

use bytemuck::{Pod, Zeroable};
use kurbo::Size;

use super::stack::MAX_LAYERS;
use super::{FeatureMap, Grid, MapFormat, Pools, Settings, Slice, SliceKind, Statistics};
use crate::base::message::Outcome;
use crate::curves::{Network, Radii};
use crate::relief::{Cut, ReliefTable};
use crate::{Error, Result, Setting};
pub use bindings::{Bindings, TexelFormat, Texture};
use container::{Chunks, damaged, misfit};
use head::{CURVES, HEAD, MAPS, MapRecord, POOLS, RELIEF, SCENE, curve_tags};
use slices::{Tiles, count_cells};
pub(crate) use write::{Origin, write};

/// A layer has up to three maps, with as many slices between them.
const MAX_SLICES: u32 = 3 * MAX_LAYERS as u32;

/// A file whose checksum and head are right. The larger parts are read when they are asked for.
pub(crate) struct Reader<R> {
    chunks: Chunks<R>,
    /// At least one.
    maps: Vec<(MapRecord, Settings)>,
    /// Of version 2, once a map has been read.
    tiles: Option<Tiles>,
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

impl MapFormat {
    /// That of a `.gvm` file.
    pub fn of_file(path: &Path) -> Result<Self> {
        Ok(if Reader::open(path)?.chunks.version == 1 { Self::V1 } else { Self::V2 })
    }
}

impl<R: Read + Seek> Reader<R> {
    pub fn new(file: R, name: &str) -> Result<Self> {
        Self::read_head(file, name).map_err(|cause| Error::read(name, cause))
    }

    /// Those of its first map.
    pub fn settings(&self) -> Settings {
        self.maps[0].1
    }

    pub fn damaged(&self, cause: &str) -> Error {
        Error::read(&self.name, damaged(cause))
    }

    /// The scene that the maps were stored with, as TOML. Version 1 has a [`Self::cut`] instead.
    pub fn scene_text(&mut self) -> Result<Option<String>> {
        let text = (self.chunks.version > 1)
            .then(|| String::from_utf8(self.chunks.all(SCENE)?).map_err(|_| misfit(SCENE)));
        text.transpose().map_err(|cause| Error::read(&self.name, cause))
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

    /// The curves of the layer with this index, and the maps that were encoded from them.
    pub fn layer(&mut self, index: usize) -> Result<(Network, Vec<FeatureMap>)> {
        let layer = if self.chunks.version == 1 { 0 } else { index };
        self.read_layer(layer).map_err(|cause| Error::read(&self.name, cause))
    }

    fn read_head(file: R, name: &str) -> Outcome<Self> {
        let mut chunks = Chunks::open(file)?;
        let (tag, records) = match chunks.version {
            1 => (HEAD, vec![MapRecord { head: chunks.exactly(HEAD, 1)?[0], ..MapRecord::zeroed() }]),
            _ => (MAPS, chunks.all(MAPS)?),
        };
        let with_settings = |record: MapRecord| {
            Some((record, record.settings().filter(|_| record.first_slice < MAX_SLICES)?))
        };
        let maps: Option<Vec<_>> = records.into_iter().map(with_settings).collect();
        let maps =
            maps.filter(|maps| (1..=MAX_SLICES as usize).contains(&maps.len())).ok_or_else(|| misfit(tag))?;
        Ok(Self { chunks, maps, tiles: None, name: name.into() })
    }

    fn read_layer(&mut self, layer: usize) -> Outcome<(Network, Vec<FeatureMap>)> {
        let [width, height] = self.maps[0].0.head.page_px;
        let [curves, radii] = curve_tags(layer.min(MAX_LAYERS));
        let (curves, radii): (_, Vec<Radii>) = match self.chunks.version {
            1 => (CURVES, Vec::new()),
            _ => (
                curves,
                self.chunks
                    .all(radii)
                    .map_err(|_| format!("it has no layer {}; use a smaller {}", layer + 1, Setting::Page))?,
            ),
        };
        let fits = |network: &Network| {
            radii.len() <= network.strokes().len()
                && !radii.as_flattened().iter().any(|radius| radius.is_infinite() || *radius < 0.0)
        };
        let network = paths::from_bytes(Size::new(width, height), &self.chunks.all(curves)?).filter(fits);
        let network = network.ok_or_else(|| misfit(curves))?.with_radii(radii);
        let own = self.maps.clone().into_iter().filter(|(record, _)| record.layer as usize == layer);
        let maps = own
            .map(|(record, settings)| self.read_map(&record, settings, &network))
            .collect::<Outcome<_>>()?;
        Ok((network, maps))
    }

    fn read_pool<T: Pod>(&mut self, record: &MapRecord, pool: usize) -> Outcome<Vec<T>> {
        let [start, count] = record.runs[pool].map(|number| number as usize);
        if self.chunks.version == 1 {
            self.chunks.all(POOLS[pool])
        } else {
            self.chunks.part(POOLS[pool], start..start + count)
        }
    }

    fn read_map(&mut self, record: &MapRecord, settings: Settings, network: &Network) -> Outcome<FeatureMap> {
        let (head, tag) = (record.head, if self.chunks.version == 1 { HEAD } else { MAPS });
        settings.check(network).map_err(|_| misfit(tag))?;
        let grid = Grid::new(network.page(), settings.grid);
        if grid.cells.to_array() != head.cells || (settings.areas && !network.has_fills()) {
            return Err(misfit(tag));
        }
        if self.chunks.version > 1 && self.tiles.is_none() {
            self.tiles = Some(Tiles::read(&mut self.chunks)?);
        }
        let slice = |own: u32| {
            let kind = if settings.areas && own == 0 { SliceKind::Areas } else { SliceKind::Curves };
            let (index, mut slice) =
                ((record.first_slice + own) as usize, Slice::new(kind, &grid, &settings));
            match &self.tiles {
                Some(tiles) => tiles.fill(&mut self.chunks, index, &mut slice),
                None => slices::read_dense(&mut self.chunks, index, &grid, &mut slice),
            }
            .map(|()| slice)
        };
        let slices: Vec<Slice> = (0..head.slices).map(slice).collect::<Outcome<_>>()?;
        let pools = Pools {
            arcs: self.read_pool(record, 0)?,
            entries: self.read_pool(record, 1)?,
            segments: self.read_pool(record, 2)?,
        };
        let [plain_cells, cut_cells, list_cells] = count_cells(&slices, &pools, settings.sweep.is_some())
            .ok_or_else(|| damaged("its cells do not fit its curves"))?;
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
        Ok(FeatureMap::new(grid, settings, slices, pools, statistics))
    }
}
