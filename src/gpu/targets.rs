//! What a frame is drawn into.

use glam::UVec2;
use wgpu::TextureUsages;

use super::Gpu;
use super::passes::PICTURE_FORMAT;
use super::pipelines::DEPTH_FORMAT;
use super::textures::{TextureSpec, size_of_texture, view};
use crate::Result;

/// `BACKDROP` of `shaders/material.wgsl`, encoded.
const BACKDROP: wgpu::Color = wgpu::Color { r: 28.0 / 255.0, g: 30.0 / 255.0, b: 34.0 / 255.0, a: 1.0 };

pub(super) struct Targets {
    pub picture: wgpu::Texture,
    pub depth: wgpu::Texture,
    /// Of `picture`, for a pass that reads it. It is made when first needed.
    pub copy: Option<wgpu::Texture>,
    /// Resolves into `picture`.
    multisampled: Option<wgpu::TextureView>,
}

impl Targets {
    pub fn new(gpu: &Gpu, size: UVec2, samples: u32) -> Result<Self> {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let attachment =
            |format| TextureSpec { usage, samples, ..TextureSpec::target(size, format) }.create(gpu);
        let picture = TextureSpec::target(size, PICTURE_FORMAT).create(gpu);
        let (multisampled, depth) =
            ((samples > 1).then(|| view(&attachment(PICTURE_FORMAT))), attachment(DEPTH_FORMAT));
        gpu.check().map(|()| Self { picture, depth, copy: None, multisampled })
    }

    pub fn size(&self) -> UVec2 {
        size_of_texture(&self.picture)
    }

    pub fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        let picture = view(&self.picture);
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(&picture),
                depth_slice: None,
                resolve_target: self.multisampled.as_ref().map(|_| &picture),
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(BACKDROP), store: wgpu::StoreOp::Store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &view(&self.depth),
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(0.0),
                    store: wgpu::StoreOp::Store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }
}
