//! A feature map on the GPU, with its cross-section and the images that follow from the two.

use std::sync::Arc;

use bytemuck::Pod;
use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{BufferUsages, TextureFormat};

use super::Gpu;
use super::pipelines::{Pass, Pipelines};
use super::pool::Pool;
use super::shaders::{EntryPoint, Switches};
use super::textures::{self, TextureSpec, level_view, view};

use crate::map::Grid;
use crate::map::decode::slopes::{Params, Section};
use crate::map::history::{DirtyRect, Revision};
use crate::map::pyramid::Pyramid;
use crate::map::region::Region;
use crate::relief::PROFILE_STEPS;
use crate::{FeatureMap, Result, Texels};

const LEVEL_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

pub(super) struct GpuMap {
    gpu: Gpu,
    grid: Grid,
    /// The map itself is not held, so that an edit can change it in place.
    revision: Revision,
    /// The shader code that a point sample of the map needs.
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
    pub fn new(gpu: &Gpu, map: &FeatureMap) -> Result<Self> {
        gpu.check_grid(map)?;
        let layered = |format| {
            TextureSpec { layers: map.layers.len() as u32, ..TextureSpec::data(map.grid.cells + 1, format) }
                .create(gpu)
        };
        let (corners, cells) = (layered(TextureFormat::Rg32Uint), layered(TextureFormat::R32Uint));
        for (index, layer) in (0..).zip(&map.layers) {
            textures::write(gpu, &corners, 0, index, &layer.corners);
            textures::write(gpu, &cells, 0, index, &layer.cells);
        }
        let blank = textures::solid(gpu, [0; 4]);

        let uploaded = Self {
            gpu: gpu.clone(),
            grid: map.grid,
            revision: map.history.revision,
            switches: Switches::for_map(map),
            corners,
            cells,
            pools: pool_bytes(map).map(|(bytes, format)| Pool::new(gpu, bytes, format)),
            params: gpu.buffer(size_of::<Params>(), BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            profile: TextureSpec::data(UVec2::new(PROFILE_STEPS as u32, 1), TextureFormat::Rgba32Float)
                .create(gpu),
            levels: [(); 2].map(|()| {
                TextureSpec { mipmapped: true, ..TextureSpec::target(map.grid.level_size(), LEVEL_FORMAT) }
                    .create(gpu)
            }),
            images: [(); 2].map(|()| (None, blank.clone())),
            blank,
            normal_map: None,
            section: None,
            levels_are_current: false,
            normal_map_is_current: false,
        };
        gpu.check().map(|()| uploaded)
    }

    /// Uploads what edits have changed. Returns false if this is no earlier state of `map`.
    pub fn catch_up(&mut self, map: &FeatureMap) -> bool {
        let Some(rects) = map.history.since(self.revision) else { return false };
        if self.revision != map.history.revision {
            for DirtyRect { layer, low, high } in rects {
                textures::write_part(
                    &self.gpu,
                    &self.corners,
                    layer as u32,
                    [low, high],
                    &map.layers[layer].corners,
                );
                textures::write_part(
                    &self.gpu,
                    &self.cells,
                    layer as u32,
                    [low, high],
                    &map.layers[layer].cells,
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

    /// Uploads whichever of the two images is new.
    pub fn set_images(
        &mut self,
        base_normal: Option<&Arc<Pyramid>>,
        environment: Option<&Arc<Pyramid>>,
    ) -> Result<()> {
        for (uploaded, image) in self.images.iter_mut().zip([base_normal, environment]) {
            if uploaded.0.as_ref().map(Arc::as_ptr) != image.map(Arc::as_ptr) {
                let view = image.map_or(Ok(self.blank.clone()), |image| upload_pyramid(&self.gpu, image))?;
                self.gpu.check()?;
                (*uploaded, self.normal_map_is_current) = ((image.cloned(), view), false);
            }
        }
        self.switches.has_base_normal = base_normal.is_some();
        Ok(())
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
            let switches =
                Switches { layers: self.switches.layers, fills: self.switches.fills, ..Switches::default() };
            let pass = Pass::new(EntryPoint::Prefilter, switches, LEVEL_FORMAT);
            let targets = self.levels.each_ref().map(|level| level_view(level, 0));
            pipelines.run_fullscreen(encoder, pass, [Some(&self.map_group(pipelines)), None], &targets);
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
            let plan = TextureSpec { mipmapped: true, ..TextureSpec::target(grid.cells, format) };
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
    let Texels { arcs, entries, segments, .. } = map.texels();
    [
        (arcs, TextureFormat::Rgba32Uint),
        (entries, TextureFormat::R32Uint),
        (segments, TextureFormat::Rgba32Uint),
    ]
}

fn upload_pyramid(gpu: &Gpu, image: &Pyramid) -> Result<wgpu::TextureView> {
    gpu.check_size(image.size(), "an image", "scale it to a side of at most")?;
    let texture =
        TextureSpec { mipmapped: true, ..TextureSpec::data(image.size(), TextureFormat::Rgba16Float) }
            .create(gpu);
    for (index, level) in (0..).zip(&image.levels) {
        textures::write(gpu, &texture, index, 0, &level.to_halves());
    }
    Ok(view(&texture))
}
