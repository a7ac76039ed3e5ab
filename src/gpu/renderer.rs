//! Draws an engraved mesh. The viewer and `graver render` both come here.

use std::time::{Duration, Instant};

use glam::UVec2;
use image::RgbImage;
use wgpu::BufferUsages;

use super::Gpu;
use super::frame::{Detail, Frame, Sample};
use super::model::GpuModel;
use super::passes::{self, Draw, Route};
use super::pipelines::Pipelines;
use super::shaders::EntryPoint;
use super::silhouette::Silhouette;
use super::targets::Targets;
use super::textures;
use super::upload::GpuMap;
use crate::base::colour::{linear_from_srgb, srgb_from_linear};
use crate::engraving::Engraving;
use crate::map::occlusion;
use crate::map::region::sample_offsets;
use crate::scene::View;
use crate::{MapFormat, Result, Setting};

/// Keeps pipelines and uploads from one frame to the next.
pub struct Renderer {
    gpu: Gpu,
    route: Route,
    pipelines: Pipelines,
    map: Option<GpuMap>,
    model: Option<GpuModel>,
    targets: Option<Targets>,
}

impl Renderer {
    /// A renderer that takes the route which suits the adapter.
    pub fn new(gpu: &Gpu) -> Self {
        Self::with_route(gpu, if gpu.is_software() { Route::Masked } else { Route::SinglePass })
    }

    /// A renderer that takes the given route.
    pub fn with_route(gpu: &Gpu, route: Route) -> Self {
        Self {
            gpu: gpu.clone(),
            route,
            pipelines: Pipelines::new(gpu),
            map: None,
            model: None,
            targets: None,
        }
    }

    /// The picture, as the mean of `samples` frames spread over each pixel.
    pub fn picture(&mut self, engraving: &Engraving, size: [u32; 2], samples: u32) -> Result<RgbImage> {
        // The lit view is averaged as light; the others hold data.
        let is_light = engraving.scene().view == View::Lit;
        let decoded: [f32; 256] = std::array::from_fn(|byte| {
            let value = byte as f32 / 255.0;
            if is_light { linear_from_srgb(value) } else { value }
        });
        let mut sums: Vec<[f32; 3]> = Vec::new();
        for offset in sample_offsets(samples)? {
            let sample = Sample {
                offset,
                footprint: f64::from(samples).sqrt().recip(),
                smooths_silhouettes: samples < 16,
                detail: Detail::Full,
            };
            let mut encoder = self.gpu.encoder();
            let picture = self.record(&mut encoder, engraving, size.into(), sample, None)?;
            self.gpu.queue.submit([encoder.finish()]);
            let pixels: Vec<[u8; 4]> = textures::read(&self.gpu, &picture)?;
            sums.resize(pixels.len(), [0.0; 3]);
            for (sum, pixel) in sums.iter_mut().zip(pixels) {
                sum.iter_mut().zip(pixel).for_each(|(sum, byte)| *sum += decoded[usize::from(byte)]);
            }
        }
        let mut picture = RgbImage::new(size[0], size[1]);
        for (byte, sum) in picture.iter_mut().zip(sums.as_flattened()) {
            let mean = sum / samples as f32;
            *byte = (255.0 * if is_light { srgb_from_linear(mean) } else { mean } + 0.5) as u8;
        }
        Ok(picture)
    }

    /// Draws one whole frame, waits for it, and returns how long that took.
    ///
    /// A hardware adapter that has timestamp queries reports its own time; otherwise it is the clock's.
    pub fn time_frame(&mut self, engraving: &Engraving, size: [u32; 2]) -> Result<Duration> {
        let (gpu, start) = (self.gpu.clone(), Instant::now());
        // A software adapter stamps commands as it queues them, not as it draws them.
        let stamped = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) && !gpu.is_software();
        let stamps = stamped.then(|| {
            gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: 2,
            })
        });
        let stamp = |encoder: &mut wgpu::CommandEncoder, index: u32| {
            if let Some(query_set) = &stamps {
                let writes = wgpu::ComputePassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: None,
                    end_of_pass_write_index: Some(index),
                };
                encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                    label: None,
                    timestamp_writes: Some(writes),
                });
            }
        };
        let mut encoder = gpu.encoder();
        stamp(&mut encoder, 0);
        self.record(&mut encoder, engraving, size.into(), Sample::CENTRE, None)?;
        stamp(&mut encoder, 1);
        let Some(stamps) = &stamps else {
            gpu.queue.submit([encoder.finish()]);
            return gpu.finish().map(|()| start.elapsed());
        };
        let resolved = gpu.buffer(16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let readable = gpu.buffer(16, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        encoder.resolve_query_set(stamps, 0..2, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, 16);
        let [first, last]: [u64; 2] = gpu.read(encoder, &readable, bytemuck::pod_read_unaligned)?;
        let nanoseconds = last.saturating_sub(first) as f64 * f64::from(gpu.queue.get_timestamp_period());
        Ok(if nanoseconds > 0.0 { Duration::from_nanos(nanoseconds as u64) } else { start.elapsed() })
    }

    /// Compiles through `cache` from now on.
    #[cfg(feature = "viewer")]
    pub(crate) fn use_cache(&mut self, cache: &super::DiskCache) {
        self.pipelines.cache = Some(cache.cache.clone());
    }

    /// How many it has compiled.
    #[cfg(feature = "viewer")]
    pub(crate) fn pipeline_count(&self) -> usize {
        self.pipelines.count()
    }

    /// Draws a frame for the window and waits for it. Columns left of `split` show the ordinary normal map.
    #[cfg(feature = "viewer")]
    pub(crate) fn draw(
        &mut self,
        engraving: &Engraving,
        size: UVec2,
        split: Option<u32>,
        detail: Detail,
    ) -> Result<wgpu::Texture> {
        let sample = Sample { smooths_silhouettes: detail != Detail::Plain, detail, ..Sample::CENTRE };
        let mut encoder = self.gpu.encoder();
        let picture = self.record(&mut encoder, engraving, size, sample, split)?;
        self.gpu.queue.submit([encoder.finish()]);
        self.gpu.finish().map(|()| picture)
    }

    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        engraving: &Engraving,
        size: UVec2,
        sample: Sample,
        split: Option<u32>,
    ) -> Result<wgpu::Texture> {
        let Self { gpu, pipelines, .. } = self;
        gpu.check_size(size, "a picture", &format!("use a {} from 1 to", Setting::Size))?;
        let (scene, mesh) = (engraving.scene(), engraving.drawn_mesh());
        let stack = engraving.model_stack().packed_as(MapFormat::V2).within_textures_of(gpu.max_side());
        let map = reuse(&mut self.map, |map| map.catch_up(&stack), || GpuMap::new(gpu, &stack))?;
        let environment = || engraving.environment().or_else(|| super::studios::image(scene.studio));
        map.set_images(
            engraving.base_normal_in(&stack),
            (sample.detail != Detail::Plain).then(environment).flatten(),
        )?;
        let own_finish = scene.material.appearance().keeps_own_finish;
        let model = reuse(
            &mut self.model,
            |model| model.holds(mesh, own_finish),
            || GpuModel::new(gpu, pipelines, mesh, own_finish),
        )?;
        model.set_chart(gpu, engraving.main_page().chart());
        let overlay = model.set_overlay(gpu, engraving.overlay(), &stack);
        let targets =
            reuse(&mut self.targets, |targets| targets.size() == size, || Targets::new(gpu, size, 1))?;

        let frame = Frame::new(engraving, &stack, map.bounds, size, sample);
        let (eye, is_sheet) = (frame.pose.eye(), mesh.sheet_size.is_some());
        let hides_backs = !is_sheet && sample.detail != Detail::Plain && model.edges().hides_backs(mesh, eye);
        let draws = passes::plan(
            engraving,
            &stack,
            map.switches,
            self.route,
            &frame,
            split.unwrap_or(0).min(size.x)..size.x,
            hides_backs,
        );
        if draws.iter().any(|draw| draw.pass.entry == EntryPoint::DrawNormalMapped) {
            map.bake_normal_map(pipelines, encoder);
        }
        if draws.iter().any(|draw| draw.pass.switches.levels) {
            map.prefilter(pipelines, encoder);
        }

        let occlusion = (draws.iter().any(|draw| draw.pass.switches.has_occlusion))
            .then(|| textures::of_levels(gpu, &[occlusion::table(&stack)]))
            .transpose()?;
        let groups =
            [map.map_group(pipelines), map.page_group(pipelines, &frame.uniforms, [overlay, occlusion])];
        let mut render = targets.begin(encoder);
        (0..).zip(&groups).for_each(|(index, group)| render.set_bind_group(index, group, &[]));
        for Draw { pass, columns } in &draws {
            render.set_pipeline(&pipelines.get(*pass));
            render.set_scissor_rect(columns.start, 0, columns.len() as u32, size.y);
            model.draw(&mut render, pass);
        }
        drop(render);
        let is_blended = draws.iter().any(|draw| draw.pass.is_blended);
        if sample.smooths_silhouettes && scene.antialias && !is_sheet && !is_blended {
            Silhouette::new(&model.edges().silhouette(mesh, eye), &frame.pose, size.as_dvec2(), sample)
                .smooth(gpu, pipelines, encoder, targets);
        }
        Ok(targets.picture.clone())
    }
}

/// The value in `slot` if it is still valid, and otherwise a new one. The old one is freed first.
fn reuse<T>(
    slot: &mut Option<T>,
    serves: impl FnOnce(&mut T) -> bool,
    make: impl FnOnce() -> Result<T>,
) -> Result<&mut T> {
    let kept = slot.take_if(serves);
    *slot = None;
    Ok(slot.insert(kept.map_or_else(make, Ok)?))
}
