//! An engraving on the GPU: its map, its cross-section, and the images that follow from the two.

use std::sync::Arc;

use bytemuck::Pod;
use glam::{DVec2, UVec2};
use half::f16;
use wgpu::BindingResource::TextureView;
use wgpu::{BufferUsages, TextureFormat};

use super::Gpu;
use super::pipelines::{Pass, Pipelines};
use super::shaders::{Module, Switches};
use super::textures::{self, Plan, level_view, view};
use crate::map::decode::slopes::{Params, Section};
use crate::map::pool_size;
use crate::map::pyramid::Pyramid;
use crate::map::region::Region;
use crate::profile::PROFILE_STEPS;
use crate::scene::Engraving;
use crate::{FeatureMap, Result};

const LEVEL_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

pub(super) struct GpuMap {
    gpu: Gpu,
    map: Arc<FeatureMap>,
    base_normal: Option<Arc<Pyramid>>,
    /// What it takes to point sample the map.
    pub switches: Switches,
    /// Corners, cells, arcs, entries and segments.
    tables: [wgpu::Texture; 5],
    params: wgpu::Buffer,
    profile: wgpu::Texture,
    levels: [wgpu::Texture; 2],
    base_view: wgpu::TextureView,
    blank: wgpu::TextureView,
    normal_map: Option<wgpu::Texture>,
    section: Option<Section>,
    /// Whether each was made from `section`. They are made only when a frame needs them.
    levels_are_current: bool,
    normal_map_is_current: bool,
}

impl GpuMap {
    pub fn new(gpu: &Gpu, engraving: &Engraving) -> Result<Self> {
        let (map, base_normal) = (engraving.map.clone(), engraving.base_normal.clone());
        gpu.check_grid(&map)?;
        let layered = |format| {
            Plan { layers: map.layers.len() as u32, ..Plan::data(map.grid.cells + 1, format) }.create(gpu)
        };
        let (corners, cells) = (layered(TextureFormat::Rg32Uint), layered(TextureFormat::R32Uint));
        for (index, layer) in (0..).zip(&map.layers) {
            textures::write(gpu, &corners, 0, index, &layer.corners);
            textures::write(gpu, &cells, 0, index, &layer.cells);
        }
        let tables = [
            corners,
            cells,
            pool(gpu, &map.pools.arcs, TextureFormat::Rgba32Uint)?,
            pool(gpu, &map.pools.entries, TextureFormat::R32Uint)?,
            pool(gpu, &map.pools.segments, TextureFormat::Rgba32Uint)?,
        ];
        let blank = textures::solid(gpu, [0; 4]);
        let uploaded = Self {
            gpu: gpu.clone(),
            switches: Switches { has_base_normal: base_normal.is_some(), ..Switches::for_map(&map) },
            tables,
            params: gpu.buffer(size_of::<Params>(), BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            profile: Plan::data(UVec2::new(PROFILE_STEPS as u32, 1), TextureFormat::Rgba32Float).create(gpu),
            levels: [(); 2].map(|()| {
                Plan { mipmapped: true, ..Plan::target(map.grid.level_size(), LEVEL_FORMAT) }.create(gpu)
            }),
            base_view: base_normal
                .as_deref()
                .map_or(Ok(blank.clone()), |image| upload_pyramid(gpu, image))?,
            blank,
            normal_map: None,
            section: None,
            levels_are_current: false,
            normal_map_is_current: false,
            map,
            base_normal,
        };
        gpu.check().map(|()| uploaded)
    }

    pub fn holds(&self, engraving: &Engraving) -> bool {
        Arc::ptr_eq(&self.map, &engraving.map)
            && self.base_normal.as_ref().map(Arc::as_ptr) == engraving.base_normal.as_ref().map(Arc::as_ptr)
    }

    pub fn set_section(&mut self, section: Section) {
        if self.section.as_ref() != Some(&section) {
            self.gpu.queue.write_buffer(&self.params, 0, bytemuck::bytes_of(&section.params));
            textures::write(&self.gpu, &self.profile, 0, 0, &section.table);
            (self.section, self.levels_are_current, self.normal_map_is_current) =
                (Some(section), false, false);
        }
    }

    /// Group 0. The levels are left out while they are being drawn, or not needed.
    pub fn map_group(&self, pipelines: &Pipelines) -> wgpu::BindGroup {
        let layered = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2Array),
            ..Default::default()
        };
        let mut views: Vec<_> = self.tables[..2].iter().map(|table| table.create_view(&layered)).collect();
        views.extend(self.tables[2..].iter().chain([&self.profile]).map(view));
        views.extend(
            self.levels
                .iter()
                .map(|level| if self.levels_are_current { view(level) } else { self.blank.clone() }),
        );
        let wrap = self.section.as_ref().map_or([0.0; 2], |section| section.params.wrap.to_array());
        let address =
            |wrap: f32| if wrap > 0.0 { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge };
        let sampler = textures::sampler(&self.gpu, wrap.map(address));
        let mut resources = vec![self.params.as_entire_binding()];
        resources.extend(views.iter().map(TextureView));
        resources.push(wgpu::BindingResource::Sampler(&sampler));
        self.gpu.bind(&pipelines.map_layout, &resources)
    }

    /// Group 1, around the uniforms of a frame or a region.
    pub fn page_group(&self, pipelines: &Pipelines, uniforms: &impl Pod) -> wgpu::BindGroup {
        let buffer = self.gpu.buffer(size_of_val(uniforms), BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        self.gpu.queue.write_buffer(&buffer, 0, bytemuck::bytes_of(uniforms));
        let normal_map =
            self.normal_map.as_ref().filter(|_| self.normal_map_is_current).map_or(self.blank.clone(), view);
        self.gpu.bind(
            &pipelines.page_layout,
            &[buffer.as_entire_binding(), TextureView(&self.base_view), TextureView(&normal_map)],
        )
    }

    /// Brings the prefiltered slopes up to date with the section.
    pub fn prefilter(&mut self, pipelines: &mut Pipelines, encoder: &mut wgpu::CommandEncoder) {
        if !self.levels_are_current {
            let switches = Switches { two_layers: self.switches.two_layers, ..Switches::default() };
            let pass = Pass::new(Module::Levels, "prefilter", switches, LEVEL_FORMAT);
            let targets = self.levels.each_ref().map(|level| level_view(level, 0));
            pipelines.cover(encoder, pass, [Some(&self.map_group(pipelines)), None], &targets);
            self.levels.iter().for_each(|level| pipelines.build_mipmaps(encoder, level));
            self.levels_are_current = true;
        }
    }

    /// Brings the ordinary normal map up to date with the section.
    pub fn bake_normal_map(&mut self, pipelines: &mut Pipelines, encoder: &mut wgpu::CommandEncoder) {
        if !self.normal_map_is_current {
            let (grid, format) = (&self.map.grid, TextureFormat::Rgba8Unorm);
            let page = Region::new(DVec2::ZERO, grid.extent / grid.cells.as_dvec2(), 1.0);
            let groups = [self.map_group(pipelines), self.page_group(pipelines, &page)];
            let plan = Plan { mipmapped: true, ..Plan::target(grid.cells, format) };
            let texture = self.normal_map.get_or_insert_with(|| plan.create(&self.gpu));
            let pass = Pass::new(
                Module::Bake,
                "bake_normal",
                Switches { filter_edges: true, ..self.switches },
                format,
            );
            pipelines.cover(encoder, pass, groups.each_ref().map(Some), &[level_view(texture, 0)]);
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
        self.tables.iter().chain(&self.levels).chain([&self.profile]).map(bytes).sum()
    }
}

fn pool<T: Pod>(gpu: &Gpu, items: &[T], format: TextureFormat) -> Result<wgpu::Texture> {
    let texel_bytes = if format == TextureFormat::R32Uint { 4 } else { 16 };
    let size = pool_size(size_of_val(items) / texel_bytes);
    gpu.check_size(size, "a pool of curves", "use a smaller --grid or --reach, for a side of at most")?;
    let mut padded = items.to_vec();
    padded.resize(size.element_product() as usize * texel_bytes / size_of::<T>(), T::zeroed());
    let texture = Plan::data(size, format).create(gpu);
    textures::write(gpu, &texture, 0, 0, &padded);
    Ok(texture)
}

fn upload_pyramid(gpu: &Gpu, image: &Pyramid) -> Result<wgpu::TextureView> {
    gpu.check_size(image.size(), "a base normal map", "scale it to a side of at most")?;
    let texture =
        Plan { mipmapped: true, ..Plan::data(image.size(), TextureFormat::Rgba16Float) }.create(gpu);
    for (index, level) in (0..).zip(&image.levels) {
        let halves: Vec<[f16; 4]> =
            level.texels.iter().map(|texel| texel.to_array().map(f16::from_f32)).collect();
        textures::write(gpu, &texture, index, 0, &halves);
    }
    Ok(view(&texture))
}
