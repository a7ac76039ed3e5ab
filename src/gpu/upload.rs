//! A stack of feature maps on the GPU, with their cuts and the images that follow from the two.

use std::sync::Arc;

use bytemuck::Pod;
use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{BufferUsages, TextureFormat};

use super::Gpu;
use super::pipelines::{Pass, Pipelines};
use super::shaders::{Cells, EntryPoint, Switches};
use super::tables::Tables;
use super::textures::{self, TextureSpec, level_view, view};
use crate::map::Grid;
use crate::map::decode::slopes::{Params, Section};
use crate::map::history::{DirtyRect, Revision};
use crate::map::pyramid::Pyramid;
use crate::map::region::Region;
use crate::map::stack::bounds::{Bounds, BoundsTable};
use crate::map::stack::mask::Mask;
use crate::map::stack::table::{first_slices, profile_rows, profile_texels};
use crate::map::stack::{LevelSquares, Packing, Stack, StackLayer};
use crate::relief::PROFILE_STEPS;
use crate::{Result, Setting};

const LEVEL_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
/// The share by which the tables get room to grow once an edit has outgrown them.
const SPARE: f64 = 0.5;

/// What decides the sizes of a stack's textures.
#[derive(PartialEq)]
struct Shape {
    /// Each map's, with its number of slices.
    grids: Vec<(Grid, usize)>,
    packing: Packing,
    level_texels: u32,
}

impl Shape {
    fn of(stack: &Stack) -> Self {
        Self {
            grids: stack.maps.iter().map(|cut| (cut.map.grid, cut.map.slices.len())).collect(),
            packing: stack.packing,
            level_texels: stack.level_texels(),
        }
    }
}

/// What the GPU has of one map. The map itself is not held, so that an edit can change it in place.
struct Uploaded {
    revision: Revision,
    /// With the map's page, scale and stretch.
    cut: Option<(Section, u32, f64, f32)>,
    /// They are made only when a frame needs them.
    levels_are_current: bool,
}

pub(super) struct GpuMap {
    gpu: Gpu,
    shape: Shape,
    maps: Vec<Uploaded>,
    layers: Vec<StackLayer>,
    kinds: Cells,
    /// The shader code that a point sample of the stack needs.
    pub switches: Switches,
    pub bounds: Bounds,
    tables: Tables,
    params: wgpu::Buffer,
    profile: wgpu::Texture,
    levels: [wgpu::Texture; 2],
    level_squares: Option<LevelSquares>,
    /// The base normal map and the environment.
    images: [(Option<Arc<Pyramid>>, wgpu::TextureView); 2],
    blank: wgpu::TextureView,
    normal_map: Option<wgpu::Texture>,
    normal_map_is_current: bool,
}

impl GpuMap {
    pub fn new(gpu: &Gpu, stack: &Stack) -> Result<Self> {
        stack.maps.iter().try_for_each(|cut| gpu.check_grid(cut.map))?;
        let (size, levels) = stack.levels_shape();
        let levels = TextureSpec { levels, ..TextureSpec::target(size, LEVEL_FORMAT) };
        gpu.check_size(
            levels.size,
            "the layers' distant view",
            &format!("use fewer layers or a smaller {}, for a side up to", Setting::Grid),
        )?;
        let blank = textures::solid(gpu, [0; 4]);

        let mut uploaded = Self {
            gpu: gpu.clone(),
            shape: Shape::of(stack),
            maps: Vec::from_iter(stack.maps.iter().map(|cut| Uploaded {
                revision: cut.map.history.revision,
                cut: None,
                levels_are_current: false,
            })),
            layers: Vec::new(),
            kinds: Cells::of(stack),
            switches: Switches::default(),
            bounds: Bounds::default(),
            tables: Tables::new(gpu, stack, 0.0)?,
            params: gpu.buffer(size_of::<Params>(), BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            profile: TextureSpec::data(
                UVec2::new(PROFILE_STEPS as u32, profile_rows(stack) as u32),
                TextureFormat::Rgba32Float,
            )
            .create(gpu),
            levels: [(); 2].map(|()| levels.create(gpu)),
            level_squares: stack.level_squares(),
            images: [(); 2].map(|()| (None, blank.clone())),
            blank,
            normal_map: None,
            normal_map_is_current: false,
        };
        uploaded.upload(stack)?;
        gpu.check().map(|()| uploaded)
    }

    /// Uploads what differs. Returns false if `stack` needs other textures.
    pub fn catch_up(&mut self, stack: &Stack) -> bool {
        self.shape == Shape::of(stack) && self.upload(stack).is_ok()
    }

    fn upload(&mut self, stack: &Stack) -> Result<()> {
        let (gpu, first_slices) = (&self.gpu, first_slices(stack));
        let (mut has_new_map, mut has_changed, mut edited) = (false, self.layers != stack.layers, Vec::new());
        for ((uploaded, cut), first_slice) in self.maps.iter_mut().zip(&stack.maps).zip(first_slices) {
            let (map, section) = (cut.map, Some((cut.section.clone(), cut.page, cut.scale, cut.max_stretch)));
            if uploaded.revision == map.history.revision && uploaded.cut == section {
                continue;
            }
            match map.history.since(uploaded.revision) {
                Some(rects) => {
                    edited.extend(rects.map(|rect| DirtyRect { slice: first_slice + rect.slice, ..rect }))
                }
                None => has_new_map = true,
            }
            if uploaded.revision != map.history.revision {
                self.kinds = Cells::after_edits(map);
            }
            *uploaded = Uploaded { revision: map.history.revision, cut: section, levels_are_current: false };
            has_changed = true;
        }
        if !has_changed {
            return Ok(());
        }
        if has_new_map {
            self.kinds = Cells::of(stack);
        }
        if has_new_map || !self.tables.catch_up(stack, &edited) {
            self.tables = Tables::new(gpu, stack, if has_new_map { 0.0 } else { SPARE })?;
        }
        let mask = self.tables.layout.has_mask.then(|| Mask::new(stack));
        mask.iter().for_each(|mask| self.tables.set_mask(mask));
        let bounds = BoundsTable::new(stack, mask.as_ref());
        self.bounds = bounds.whole();
        gpu.queue.write_buffer(&self.params, 0, bytemuck::bytes_of(&stack.maps[0].section.params));
        textures::write(gpu, &self.profile, 0, 0, &profile_texels(stack, &self.tables.layout, &bounds));
        self.switches = Switches {
            base_normal_map: self.switches.base_normal_map,
            ..Switches::for_stack(stack, self.kinds)
        };
        (self.layers, self.normal_map_is_current) = (stack.layers.clone(), false);
        Ok(())
    }

    fn levels_are_current(&self) -> bool {
        self.maps.iter().all(|map| map.levels_are_current)
    }

    /// Uploads whichever of the two images is new. The base normal comes with the map whose page it lies on.
    pub fn set_images(
        &mut self,
        base_normal: Option<(&Arc<Pyramid>, usize)>,
        environment: Option<&Arc<Pyramid>>,
    ) -> Result<()> {
        for (uploaded, image) in
            self.images.iter_mut().zip([base_normal.map(|(image, _)| image), environment])
        {
            if uploaded.0.as_ref().map(Arc::as_ptr) != image.map(Arc::as_ptr) {
                let view = image
                    .map_or(Ok(self.blank.clone()), |image| textures::of_levels(&self.gpu, &image.levels))?;
                self.gpu.check()?;
                (*uploaded, self.normal_map_is_current) = ((image.cloned(), view), false);
            }
        }
        self.switches.base_normal_map = base_normal.map(|(_, map)| map as u8);
        Ok(())
    }

    /// Group 0. The levels are left out while they are being drawn, or not needed.
    pub fn map_group(&self, pipelines: &Pipelines) -> wgpu::BindGroup {
        self.bind(&pipelines.map_layout)
    }

    /// The same in another layout of the same entries.
    pub fn bind(&self, layout: &wgpu::BindGroupLayout) -> wgpu::BindGroup {
        let layered = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2Array),
            ..Default::default()
        };
        let mut views: Vec<_> = [&self.tables.corners, &self.tables.cells]
            .iter()
            .map(|table| table.create_view(&layered))
            .collect();
        views.extend(self.tables.pools.iter().chain([&self.profile]).map(view));
        views.extend(
            self.levels
                .iter()
                .map(|level| if self.levels_are_current() { view(level) } else { self.blank.clone() }),
        );
        let wrap = self.maps[0].cut.as_ref().map_or([0.0; 2], |cut| cut.0.params.wrap.to_array());
        let address =
            |wrap: f32| if wrap > 0.0 { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge };
        let sampler = textures::sampler(&self.gpu, wrap.map(address));
        let mut resources = vec![self.params.as_entire_binding()];
        resources.extend(views.iter().map(TextureView));
        resources.push(wgpu::BindingResource::Sampler(&sampler));
        self.gpu.bind(layout, &resources)
    }

    /// Group 1, around the uniforms of a frame or a region.
    pub fn page_group(
        &self,
        pipelines: &Pipelines,
        uniforms: &impl Pod,
        [overlay, occlusion]: [Option<wgpu::TextureView>; 2],
    ) -> wgpu::BindGroup {
        let buffer = self.gpu.buffer(size_of_val(uniforms), BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        self.gpu.queue.write_buffer(&buffer, 0, bytemuck::bytes_of(uniforms));
        let normal_map =
            self.normal_map.as_ref().filter(|_| self.normal_map_is_current).map_or(self.blank.clone(), view);
        let [base_normal, environment] = self.images.each_ref().map(|(_, view)| TextureView(view));
        let sampler =
            textures::sampler(&self.gpu, [wgpu::AddressMode::Repeat, wgpu::AddressMode::ClampToEdge]);
        self.gpu.bind(
            &pipelines.page_layout,
            &[
                buffer.as_entire_binding(),
                base_normal,
                TextureView(&normal_map),
                environment,
                wgpu::BindingResource::Sampler(&sampler),
                TextureView(overlay.as_ref().unwrap_or(&self.blank)),
                TextureView(occlusion.as_ref().unwrap_or(&self.blank)),
            ],
        )
    }

    /// Brings the prefiltered slopes up to date with the cuts.
    pub fn prefilter(&mut self, pipelines: &mut Pipelines, encoder: &mut wgpu::CommandEncoder) {
        if self.levels_are_current() {
            return;
        }
        let Switches { packing, layers, two_slices, fills, even_cuts, sweeps, patterns, .. } = self.switches;
        let (list_cells, curved_segments, wraps) = (sweeps, sweeps, sweeps);
        let switches = Switches {
            packing,
            layers,
            two_slices,
            fills,
            even_cuts,
            sweeps,
            patterns,
            list_cells,
            curved_segments,
            wraps,
            filter_edges: true,
            ..Switches::default()
        };
        let (pass, group) =
            (Pass::new(EntryPoint::Prefilter, switches, LEVEL_FORMAT), self.map_group(pipelines));
        let targets = self.levels.each_ref().map(|level| level_view(level, 0));
        for (index, map) in self.maps.iter_mut().enumerate().filter(|(_, map)| !map.levels_are_current) {
            let square =
                self.level_squares.map(|squares| [squares.corner(index), UVec2::splat(squares.side)]);
            pipelines.run_within(encoder, pass, [Some(&group), None], &targets, square);
            map.levels_are_current = true;
        }
        self.levels.iter().for_each(|level| pipelines.build_mipmaps(encoder, level));
    }

    /// Brings the ordinary normal map up to date with the cuts.
    pub fn bake_normal_map(&mut self, pipelines: &mut Pipelines, encoder: &mut wgpu::CommandEncoder) {
        if !self.normal_map_is_current {
            let (grid, format) = (&self.shape.grids[0].0, TextureFormat::Rgba8Unorm);
            let page = Region::of_cells(grid);
            let groups = [self.map_group(pipelines), self.page_group(pipelines, &page, [None, None])];
            let plan = TextureSpec::target(grid.cells, format).mipmapped();
            let texture = self.normal_map.get_or_insert_with(|| plan.create(&self.gpu));
            let pass =
                Pass::new(EntryPoint::BakeNormal, Switches { filter_edges: true, ..self.switches }, format);
            pipelines.run_fullscreen(encoder, pass, groups.each_ref().map(Some), &[level_view(texture, 0)]);
            pipelines.build_mipmaps(encoder, texture);
            self.normal_map_is_current = true;
        }
    }

    /// The bytes in the textures that decoding reads.
    #[cfg(test)]
    pub fn texture_bytes(&self) -> usize {
        let bytes = |texture: &wgpu::Texture| {
            let level = |level| texture.size().mip_level_size(level, texture.dimension());
            let texels: u32 = (0..texture.mip_level_count())
                .map(level)
                .map(|size| size.width * size.height * size.depth_or_array_layers)
                .sum();
            texels as usize * texture.format().block_copy_size(None).unwrap() as usize
        };
        self.tables
            .pools
            .iter()
            .chain(&self.levels)
            .chain([&self.tables.corners, &self.tables.cells, &self.profile])
            .map(bytes)
            .sum()
    }
}
