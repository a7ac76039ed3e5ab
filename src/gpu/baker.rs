//! Evaluates tiles of a flat map on the GPU.

use glam::{UVec2, Vec3, Vec4};

use super::Gpu;
use super::pipelines::{Pass, Pipelines};
use super::shaders::{EntryPoint, Switches};
use super::textures::{self, TextureSpec};
use super::upload::GpuMap;
use crate::engraving::Engraving;
use crate::map::pyramid::DISTANT_FROM;
use crate::map::region::{Rays, Region};
use crate::map::stack::Stack;
use crate::{Method, Result};

pub(crate) struct Baker {
    gpu: Gpu,
    pipelines: Pipelines,
    map: GpuMap,
    pass: Pass,
    /// As [`Region`] has them.
    rays: [Vec4; 3],
}

impl Baker {
    /// Bakes the shadow if `rays` has a light, or else normals or the scalars, with samples that are at most `pixel_texels` long.
    pub fn new(
        gpu: &Gpu,
        engraving: &Engraving,
        stack: &Stack,
        normals: bool,
        rays: Rays,
        pixel_texels: f32,
    ) -> Result<Self> {
        let stack = &stack.clone().within_textures_of(gpu.max_side());
        let (mut pipelines, mut map, mut encoder) =
            (Pipelines::new(gpu), GpuMap::new(gpu, stack)?, gpu.encoder());
        map.set_images(engraving.base_normal_in(stack), None)?;
        let filter_edges = engraving.scene().antialias;
        let mut switches = Switches { filter_edges, ..map.switches };
        let seen_or = |entry| if rays.to_eye.is_some() { EntryPoint::BakeSeen } else { entry };
        let entry = if rays.to_light.is_some() {
            EntryPoint::BakeShadow
        } else if !normals {
            seen_or(EntryPoint::BakeScalars)
        } else if engraving.scene().method == Method::NormalMap {
            map.bake_normal_map(&mut pipelines, &mut encoder);
            EntryPoint::BakeNormalMap
        } else {
            switches.filter_distant = filter_edges && pixel_texels > DISTANT_FROM;
            switches.levels = filter_edges && stack.needs_levels(pixel_texels, pixel_texels);
            if switches.levels {
                map.prefilter(&mut pipelines, &mut encoder);
            }
            seen_or(EntryPoint::BakeNormal)
        };
        gpu.queue.submit([encoder.finish()]);
        let pass = Pass::new(entry, switches, wgpu::TextureFormat::Rgba32Float);
        let [to_eye, to_light] = [rays.to_eye, rays.to_light].map(|direction| direction.unwrap_or(Vec3::Z));
        let rays = [to_eye.extend(normals.into()), to_light.extend(0.0), map.bounds.to_vec3().extend(0.0)];
        Ok(Self { gpu: gpu.clone(), pipelines, map, pass, rays })
    }

    pub fn tile(&mut self, mut region: Region, size: UVec2) -> Result<Vec<Vec4>> {
        [region.to_eye, region.to_light, region.bounds] = self.rays;
        let target = TextureSpec::target(size, self.pass.format).create(&self.gpu);
        let groups = [
            self.map.map_group(&self.pipelines),
            self.map.page_group(&self.pipelines, &region, [None, None]),
        ];
        let mut encoder = self.gpu.encoder();
        self.pipelines.run_fullscreen(
            &mut encoder,
            self.pass,
            groups.each_ref().map(Some),
            &[textures::view(&target)],
        );
        self.gpu.queue.submit([encoder.finish()]);
        textures::read(&self.gpu, &target)
    }
}
