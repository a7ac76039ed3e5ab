//! An engraving as a bind group on another program's device.

use super::Gpu;
use super::pipelines::{self, Pipelines};
use super::shaders::Switches;
use super::upload::GpuMap;
use crate::Result;
use crate::engraving::Engraving;
use crate::map::decode::slopes::Section;
use crate::{Cut, FeatureMap};

/// What the decoder of [`shader::wgsl`](crate::shader::wgsl) reads, in any shader stage.
///
/// ```no_run
/// # use graver::gpu::wgpu;
/// # fn draw(device: &wgpu::Device, queue: &wgpu::Queue, pass: &mut wgpu::RenderPass) -> graver::Result<()> {
/// use graver::gpu::Binding;
/// use graver::scene::{Engraving, Scene};
///
/// let engraving = Engraving::new(Scene::for_input("logo.svg".as_ref())?)?;
/// let binding = Binding::new(device, queue, &engraving)?;
/// // Put `binding.layout()` in the pipeline's layout, and `graver::shader::wgsl(1)` before its shader.
/// pass.set_bind_group(1, binding.group(), &[]);
/// # Ok(())
/// # }
/// ```
pub struct Binding {
    gpu: Gpu,
    pipelines: Pipelines,
    map: GpuMap,
    layout: wgpu::BindGroupLayout,
    group: wgpu::BindGroup,
}

impl Binding {
    /// Uploads the engraving. The device needs no optional feature, and keeps its own error handling.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, engraving: &Engraving) -> Result<Self> {
        let layer = engraving.first_layer();
        Self::with_section(device, queue, layer.map(), layer.section(layer.placement.repeat))
    }

    /// The same for a map from [`encode`](crate::encode). Areas are raised unless the cut sinks them.
    ///
    /// # Errors
    /// If the cut is out of range or wider than the map's reach, or the map is too large for the device.
    pub fn from_map(device: &wgpu::Device, queue: &wgpu::Queue, map: &FeatureMap, cut: &Cut) -> Result<Self> {
        Self::with_section(device, queue, map, Section::new(map, &map.resolve(cut)?, false))
    }

    /// Follows a change of profile, width, depth or curves, and uploads only what differs. The layout
    /// stays, but [`group`](Self::group) must be bound anew.
    pub fn update(&mut self, engraving: &Engraving) -> Result<()> {
        let layer = engraving.first_layer();
        self.upload(layer.map(), layer.section(layer.placement.repeat))
    }

    /// As [`Self::update`], for a map and a cut.
    pub fn update_map(&mut self, map: &FeatureMap, cut: &Cut) -> Result<()> {
        self.upload(map, Section::new(map, &map.resolve(cut)?, false))
    }

    fn with_section(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        map: &FeatureMap,
        section: Section,
    ) -> Result<Self> {
        let gpu = Gpu::around(device.clone(), queue.clone());
        let uploaded = GpuMap::new(&gpu, map)?;
        let layout =
            pipelines::map_layout(&gpu, wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE);
        let mut binding = Self {
            pipelines: Pipelines::new(&gpu),
            group: uploaded.bind(&layout),
            gpu,
            map: uploaded,
            layout,
        };
        binding.upload(map, section).map(|()| binding)
    }

    fn upload(&mut self, map: &FeatureMap, section: Section) -> Result<()> {
        if !self.map.catch_up(map) {
            self.map = GpuMap::new(&self.gpu, map)?;
        }
        self.map.set_section(section);
        let mut encoder = self.gpu.encoder();
        self.map.prefilter(&mut self.pipelines, &mut encoder);
        self.gpu.queue.submit([encoder.finish()]);
        self.group = self.map.bind(&self.layout);
        Ok(())
    }

    /// The same for every engraving, so one pipeline draws them all.
    pub fn layout(&self) -> &wgpu::BindGroupLayout {
        &self.layout
    }

    /// The map, its cross-section and its prefiltered levels.
    pub fn group(&self) -> &wgpu::BindGroup {
        &self.group
    }

    /// Optional pipeline constants that leave out the code which this map has no use for. A pipeline
    /// that is compiled with them serves only maps that give the same.
    pub fn constants(&self) -> Vec<(&'static str, f64)> {
        Switches { filter_edges: true, filter_distant: true, wraps: true, ..self.map.switches }
            .decoder_constants()
    }
}
