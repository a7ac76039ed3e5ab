//! An engraving as a bind group on another program's device.

use super::Gpu;
use super::pipelines::{self, Pipelines};
use super::shaders::{Cells, Switches};
use super::upload::GpuMap;
use crate::Result;
use crate::engraving::Engraving;
use crate::map::stack::Stack;
use crate::{Cut, FeatureMap, MapFormat};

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
    format: MapFormat,
}

impl Binding {
    /// Uploads the layers of the engraving's page. The device needs no optional feature, and keeps its own error handling.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, engraving: &Engraving) -> Result<Self> {
        Self::with_format(device, queue, engraving, MapFormat::V1)
    }

    /// The same in `format`, or a later one where that cannot hold the engraving. [`MapFormat::V2`] takes the least memory.
    pub fn with_format(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        engraving: &Engraving,
        format: MapFormat,
    ) -> Result<Self> {
        Self::of_stack(device, queue, engraving.flat_stack(0), format)
    }

    /// The same for a map from [`encode`](crate::encode). Areas are raised unless the cut sinks them.
    ///
    /// # Errors
    /// If the cut is out of range or wider than the map's reach, or the map is too large for the device.
    pub fn from_map(device: &wgpu::Device, queue: &wgpu::Queue, map: &FeatureMap, cut: &Cut) -> Result<Self> {
        Self::of_stack(device, queue, map.stack(cut)?, MapFormat::V1)
    }

    /// Follows a change of layers, cuts or curves, and uploads only what differs. The layout
    /// stays, but [`group`](Self::group) must be bound anew.
    pub fn update(&mut self, engraving: &Engraving) -> Result<()> {
        self.upload(&at_least(self.format, engraving.flat_stack(0)))
    }

    /// As [`Self::update`], for a map and a cut.
    pub fn update_map(&mut self, map: &FeatureMap, cut: &Cut) -> Result<()> {
        self.upload(&at_least(self.format, map.stack(cut)?))
    }

    fn of_stack(device: &wgpu::Device, queue: &wgpu::Queue, stack: Stack, format: MapFormat) -> Result<Self> {
        let (gpu, stack) = (Gpu::around(device.clone(), queue.clone()), &at_least(format, stack));
        let uploaded = GpuMap::new(&gpu, stack)?;
        let layout =
            pipelines::map_layout(&gpu, wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE);
        let mut binding = Self {
            pipelines: Pipelines::new(&gpu),
            group: uploaded.bind(&layout),
            gpu,
            map: uploaded,
            layout,
            format,
        };
        binding.upload(stack).map(|()| binding)
    }

    fn upload(&mut self, stack: &Stack) -> Result<()> {
        if !self.map.catch_up(stack) {
            self.map = GpuMap::new(&self.gpu, stack)?;
        }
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
        decoder_constants(self.map.switches)
    }
}

/// As [`Binding::constants`], with no device.
pub fn constants(engraving: &Engraving) -> Vec<(&'static str, f64)> {
    constants_as(engraving, MapFormat::V1)
}

/// The same for [`Binding::with_format`], or for a `.gvm` file of that format.
pub fn constants_as(engraving: &Engraving, format: MapFormat) -> Vec<(&'static str, f64)> {
    let stack = at_least(format, engraving.flat_stack(0));
    decoder_constants(Switches::for_stack(&stack, Cells::of(&stack)))
}

fn at_least(format: MapFormat, stack: Stack) -> Stack {
    let format = format.max(stack.oldest_format());
    stack.packed_as(format)
}

fn decoder_constants(switches: Switches) -> Vec<(&'static str, f64)> {
    Switches { filter_edges: true, filter_distant: true, levels: true, wraps: true, ..switches }
        .decoder_constants()
}
