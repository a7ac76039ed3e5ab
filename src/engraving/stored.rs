//! An engraving as a `.gvm` file.

use std::io::{self, Cursor, Write};

use super::maps::Role;
use super::stage::Budget;
use super::{EngravedLayer, Engraving};
use crate::curves::Network;
use crate::map::gvm::{self, Bindings, Origin};
use crate::scene::{Layer, LayerOptions, Scene, Source};
use crate::{Cut, Error, MapFormat, Progress, Result, Setting};

impl Engraving {
    /// Opens a `.gvm` file from memory, with the cuts that it was stored with and without encoding anything.
    /// `name` stands for the file in messages.
    pub fn from_gvm(bytes: &[u8], name: &str) -> Result<Self> {
        let mut file = gvm::Reader::new(Cursor::new(bytes), name)?;
        let mut scene = Scene::of_stored_map(&mut file)?;
        let (mut layers, mut stored) = (scene.layers(), Vec::new());
        for (index, layer) in layers.iter_mut().enumerate() {
            let (network, maps) = file.layer(index)?;
            layer.source = Source::Network(network.into());
            stored.push(maps);
        }
        scene.set_layers(layers, 0);
        Ok(Self::run_stages(scene, None, stored, Budget::Unlimited(&Progress::default()))?.0)
    }

    /// The oldest format that holds the layers of the scene's page.
    pub fn map_format(&self) -> MapFormat {
        let (stack, first) = (self.flat_stack(0), &self.layers[0]);
        let is_plain =
            first.maps[0].inputs.role == Role::Whole && first.page_cut.shaping.v_carve_degrees.is_none();
        if is_plain && std::ptr::eq(stack.maps[0].map, first.map()) {
            stack.oldest_format()
        } else {
            MapFormat::V2
        }
    }

    pub(crate) fn check_format(&self, format: MapFormat) -> Result<()> {
        let cause = || {
            format!(
                "format {format} holds no layers, varying widths, patterns or V-carving; use {} 2",
                Setting::Format
            )
        };
        if format < self.map_format() { Err(Error::Invalid(cause())) } else { Ok(()) }
    }

    /// What the decoder reads for the layers of the scene's page, as bytes to upload with any graphics library.
    pub fn bindings(&self) -> Result<Bindings> {
        let mut file = Vec::new();
        self.write_gvm_as(MapFormat::V2, &mut file).map_err(|cause| Error::Invalid(cause.to_string()))?;
        Bindings::new(&file, &self.flat_stack(0).packed_as(MapFormat::V2)).map_err(Error::Invalid)
    }

    /// Writes the maps of the scene's page, their cuts and their curves as a `.gvm` file, in [`Self::map_format`].
    pub fn write_gvm(&self, file: impl Write) -> io::Result<()> {
        self.write_gvm_as(self.map_format(), file)
    }

    /// The same in a given format.
    ///
    /// # Errors
    /// [`io::ErrorKind::InvalidInput`] if the format is too old for the scene.
    pub fn write_gvm_as(&self, format: MapFormat, file: impl Write) -> io::Result<()> {
        let stack = self.flat_stack(0).packed_as(format);
        self.check_format(format).map_err(|cause| io::Error::new(io::ErrorKind::InvalidInput, cause))?;
        if format == MapFormat::V1 {
            let first = &self.layers[0];
            let cut = Cut { shaping: Default::default(), ..first.page_cut.clone() };
            return gvm::write(stack, Origin::Cut(first.network(), cut), file);
        }
        let (layers, page) = (self.scene.layers(), self.page());
        let is_on_page = |index: usize| self.layers[index].page == 0;
        let stored_layer = |(index, engraved): (usize, &EngravedLayer)| {
            let mut layer = Layer { cut: engraved.page_cut.clone(), ..Layer::new(Source::Blank(page)) };
            let LayerOptions { is_visible, blend, clip, material, .. } = engraved.layer.options.clone();
            let name = Some(layers[index].name()).filter(|_| layers.len() > 1);
            let is_visible = is_visible && is_on_page(index);
            layer.options =
                LayerOptions { name, is_visible, blend, clip, material, ..LayerOptions::default() };
            layer.interpretation.page = index as u32 + 1;
            layer
        };
        let Scene { method, grid, tolerance_degrees, smoothing, .. } = self.scene;
        let (grid, tile) = (self.pages[0].grid(grid), self.pages[0].tile);
        let mut scene =
            Scene { method, grid, tile, tolerance_degrees, smoothing, ..Scene::new(Source::Blank(page)) };
        scene.set_layers(self.layers.iter().enumerate().map(stored_layer).collect(), 0);
        // A label of its own keeps its number, and has no curves.
        let empty = Network::from_strokes(page, Vec::new());
        let networks =
            self.layers.iter().map(|layer| if layer.page == 0 { layer.network() } else { &empty }).collect();
        let holds = |layer: &EngravedLayer, map| layer.maps.iter().any(|own| std::ptr::eq(&*own.map, map));
        let owner = |map| self.layers.iter().position(|layer| holds(layer, map)).unwrap_or(Scene::MAX_LAYERS);
        let owners = stack.maps.iter().map(|cut| owner(cut.map)).collect();
        let text = scene.to_text().ok_or_else(|| io::Error::other("its scene cannot be written"))?;
        gvm::write(stack, Origin::Scene(text, networks, owners), file)
    }
}
