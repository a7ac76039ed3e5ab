//! An engraving on the GPU: its map, its cross-section, and the images that follow from the two.

use std::sync::Arc;

use bytemuck::Pod;
use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{BufferUsages, TextureFormat};

use super::Gpu;
use super::pipelines::{Pass, Pipelines};
use super::pool::Pool;
use super::shaders::{Module, Switches};
use super::textures::{self, Plan, level_view, view};
use crate::map::Grid;
use crate::map::decode::slopes::{Params, Section};
use crate::map::history::{Patch, Revision};
use crate::map::pyramid::Pyramid;
use crate::map::region::Region;
use crate::profile::PROFILE_STEPS;
use crate::scene::Engraving;
use crate::{FeatureMap, Result};

const LEVEL_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

pub(super) struct GpuMap {
    gpu: Gpu,
    grid: Grid,
    /// The map itself is not held, so that an edit can change it in place.
    revision: Revision,
    /// What it takes to point sample the map.
    pub switches: Switches,
    corners: wgpu::Texture,
    cells: wgpu::Texture,
    /// Arcs, entries and segments.
    pools: [Pool; 3],
    params: wgpu::Buffer,
    profile: wgpu::Texture,
    levels: [wgpu::Texture; 2],
    /// The base normal map and the environment.
    images: [(Option<Arc<Pyramid>>, wgpu::TextureView); 2],
    blank: wgpu::TextureView,
    normal_map: Option<wgpu::Texture>,
    section: Option<Section>,
    /// Whether each was made from `section`. They are made only when a frame needs them.
    levels_are_current: bool,
    normal_map_is_current: bool,
}

impl GpuMap {
    pub fn new(gpu: &Gpu, engraving: &Engraving) -> Result<Self> {
        let map = &*engraving.map;
        gpu.check_grid(map)?;
        let layered = |format| {
            Plan { layers: map.layers.len() as u32, ..Plan::data(map.grid.cells + 1, format) }.create(gpu)
        };
        let (corners, cells) = (layered(TextureFormat::Rg32Uint), layered(TextureFormat::R32Uint));
        for (index, layer) in (0..).zip(&map.layers) {
            textures::write(gpu, &corners, 0, index, &layer.corners);
            textures::write(gpu, &cells, 0, index, &layer.cells);
        }
        let blank = textures::solid(gpu, [0; 4]);
        let image = |image: &Option<Arc<Pyramid>>| {
            Ok((
                image.clone(),
                image.as_deref().map_or(Ok(blank.clone()), |image| upload_pyramid(gpu, image))?,
            ))
        };
        let uploaded = Self {
            gpu: gpu.clone(),
            grid: map.grid,
            revision: map.history.revision,
            switches: Switches { has_base_normal: engraving.base_normal.is_some(), ..Switches::for_map(map) },
            corners,
            cells,
            pools: pool_bytes(map).map(|(bytes, format)| Pool::new(gpu, bytes, format)),
            params: gpu.buffer(size_of::<Params>(), BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            profile: Plan::data(UVec2::new(PROFILE_STEPS as u32, 1), TextureFormat::Rgba32Float).create(gpu),
            levels: [(); 2].map(|()| {
                Plan { mipmapped: true, ..Plan::target(map.grid.level_size(), LEVEL_FORMAT) }.create(gpu)
            }),
            images: [image(&engraving.base_normal)?, image(&engraving.environment)?],
            blank,
            normal_map: None,
            section: None,
            levels_are_current: false,
            normal_map_is_current: false,
        };
        gpu.check().map(|()| uploaded)
    }

    /// Uploads what edits have changed. Returns false if this is no earlier state of `engraving`.
    pub fn catch_up(&mut self, engraving: &Engraving) -> bool {
        let (map, images) = (&*engraving.map, [&engraving.base_normal, &engraving.environment]);
        let has_images = self
            .images
            .iter()
            .zip(images)
            .all(|((held, _), image)| held.as_ref().map(Arc::as_ptr) == image.as_ref().map(Arc::as_ptr));
        let Some(patches) = map.history.since(self.revision).filter(|_| has_images) else { return false };
        if self.revision != map.history.revision {
            let last = map.layers.len() - 1;
            for Patch { low, high } in patches {
                textures::write_part(
                    &self.gpu,
                    &self.corners,
                    last as u32,
                    [low, high],
                    &map.layers[last].corners,
                );
                textures::write_part(
                    &self.gpu,
                    &self.cells,
                    last as u32,
                    [low, high],
                    &map.layers[last].cells,
                );
            }
            self.pools
                .iter_mut()
                .zip(pool_bytes(map))
                .for_each(|(pool, (bytes, _))| pool.extend(&self.gpu, bytes));
            self.switches = self.switches.ready_for_edits(map);
            (self.revision, self.levels_are_current, self.normal_map_is_current) =
                (map.history.revision, false, false);
        }
        true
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
        self.bind(&pipelines.map_layout)
    }

    /// The same in another layout of the same entries.
    pub fn bind(&self, layout: &wgpu::BindGroupLayout) -> wgpu::BindGroup {
        let layered = wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2Array),
            ..Default::default()
        };
        let mut views: Vec<_> =
            [&self.corners, &self.cells].iter().map(|table| table.create_view(&layered)).collect();
        views.extend(self.pools.iter().map(|pool| &pool.texture).chain([&self.profile]).map(view));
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
        self.gpu.bind(layout, &resources)
    }

    /// Group 1, around the uniforms of a frame or a region.
    pub fn page_group(&self, pipelines: &Pipelines, uniforms: &impl Pod) -> wgpu::BindGroup {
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
            ],
        )
    }

    /// Brings the prefiltered slopes up to date with the section.
    pub fn prefilter(&mut self, pipelines: &mut Pipelines, encoder: &mut wgpu::CommandEncoder) {
        if !self.levels_are_current {
            let switches = Switches {
                two_layers: self.switches.two_layers,
                fills: self.switches.fills,
                ..Switches::default()
            };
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
            let (grid, format) = (&self.grid, TextureFormat::Rgba8Unorm);
            let page = Region::of_cells(grid);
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
        self.pools
            .iter()
            .map(|pool| &pool.texture)
            .chain(&self.levels)
            .chain([&self.corners, &self.cells, &self.profile])
            .map(bytes)
            .sum()
    }
}

fn pool_bytes(map: &FeatureMap) -> [(&[u8], TextureFormat); 3] {
    [
        (bytemuck::cast_slice(&map.pools.arcs), TextureFormat::Rgba32Uint),
        (bytemuck::cast_slice(&map.pools.entries), TextureFormat::R32Uint),
        (bytemuck::cast_slice(&map.pools.segments), TextureFormat::Rgba32Uint),
    ]
}

fn upload_pyramid(gpu: &Gpu, image: &Pyramid) -> Result<wgpu::TextureView> {
    gpu.check_size(image.size(), "an image", "scale it to a side of at most")?;
    let texture =
        Plan { mipmapped: true, ..Plan::data(image.size(), TextureFormat::Rgba16Float) }.create(gpu);
    for (index, level) in (0..).zip(&image.levels) {
        textures::write(gpu, &texture, index, 0, &level.to_halves());
    }
    Ok(view(&texture))
}
