//! The extension of `StandardMaterial`.

use std::sync::LazyLock;

use bevy::ecs::system::SystemParamItem;
use bevy::ecs::system::lifetimeless::SRes;
use bevy::math::Affine2;
use bevy::mesh::{MeshVertexBufferLayoutRef, UvChannel};
use bevy::pbr::{ExtendedMaterial, MaterialExtension, MaterialExtensionKey, MaterialExtensionPipeline};
use bevy::prelude::*;
use bevy::render::render_resource::binding_types::uniform_buffer_sized;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::shader::ShaderRef;

use crate::relief::{Relief, Uploaded, uniform_buffer};

/// That of `decoder.wgsl`. The material's own uniform follows its ten.
const FIRST_BINDING: u32 = 100;
const SHADER: &str = "embedded://bevy_graver/material.wgsl";
const IN_UV_A: &str = "GRAVER_IN_UV_A";
const IN_UV_B: &str = "GRAVER_IN_UV_B";
const PARALLAX: &str = "GRAVER_PARALLAX";

/// A `StandardMaterial` with a [`Relief`] cut into it.
pub type EngravedMaterial = ExtendedMaterial<StandardMaterial, Engraved>;

/// What is engraved, and where. Until the relief has loaded, or if it cannot, the base material is drawn alone.
#[derive(Asset, TypePath, Clone)]
pub struct Engraved {
    /// The curves and their cuts.
    pub relief: Handle<Relief>,
    /// The mesh's UVs that the page lies in. A mesh without them stays plain.
    pub uv_channel: UvChannel,
    /// Moves those UVs onto the page, which runs from 0, 0 at its top left corner to 1, 1.
    pub page_from_uv: Affine2,
    /// The share of the colour that is lost at the full depth of a cut.
    pub darkening: f32,
    /// Whether walls hide what lies behind them.
    pub parallax: bool,
    /// What `relief` now leads to. Bevy asks the material alone for its bindings and its pipeline's key.
    loaded: Option<Relief>,
}

impl Engraved {
    /// The page fills the unit square of the first UVs, with a darkening of 0.4 and no parallax.
    pub fn new(relief: Handle<Relief>) -> Self {
        Self {
            relief,
            uv_channel: UvChannel::Uv0,
            page_from_uv: Affine2::IDENTITY,
            darkening: 0.4,
            parallax: false,
            loaded: None,
        }
    }

    /// `GraverMaterial` of `engrave.wgsl`.
    fn uniform(&self) -> Vec<u8> {
        let numbers = self.page_from_uv.to_cols_array().into_iter().chain([self.darkening, 0.0]);
        numbers.flat_map(f32::to_le_bytes).collect()
    }
}

/// Brings each material up to date when its relief loads, reloads, or is exchanged for another.
pub(crate) fn follow_reliefs(reliefs: Res<Assets<Relief>>, mut materials: ResMut<Assets<EngravedMaterial>>) {
    let stale = materials.iter().filter_map(|(id, EngravedMaterial { extension, .. })| {
        let current = reliefs.get(&extension.relief);
        (current != extension.loaded.as_ref()).then(|| (id, current.cloned()))
    });
    for (id, current) in Vec::from_iter(stale) {
        if let Some(mut material) = materials.get_mut(id) {
            material.extension.loaded = current;
        }
    }
}

/// Each shader definition that the decoder or the material asks about.
static DEFINITIONS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let of_decoder = include_str!("decoder.wgsl").lines().filter_map(|line| line.strip_prefix("#ifdef "));
    of_decoder.chain([IN_UV_A, IN_UV_B, PARALLAX]).collect()
});

impl AsBindGroup for Engraved {
    /// A bit for each of the shader definitions.
    type Data = u64;
    type Param = SRes<RenderQueue>;

    fn label() -> &'static str {
        "engraved"
    }

    fn bind_group_data(&self) -> u64 {
        let Some(relief) = &self.loaded else { return 0 };
        let mut names = Vec::from_iter(relief.definitions());
        names.push(if self.uv_channel == UvChannel::Uv0 { IN_UV_A } else { IN_UV_B }.into());
        names.extend(self.parallax.then(|| PARALLAX.into()));
        let is_set = DEFINITIONS.iter().map(|known| names.iter().any(|name| name == known));
        is_set.enumerate().map(|(bit, is_set)| u64::from(is_set) << bit).sum()
    }

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        device: &RenderDevice,
        queue: &mut SystemParamItem<Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        let mut resources = match &self.loaded {
            Some(relief) => relief.uploaded(device, queue).resources(),
            None => Uploaded::blank(device).resources(),
        };
        resources.push(OwnedBindingResource::Buffer(uniform_buffer(device, &self.uniform())));
        Ok(UnpreparedBindGroup { bindings: BindingResources((FIRST_BINDING..).zip(resources).collect()) })
    }

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        let entries = Uploaded::layout().into_iter().chain([uniform_buffer_sized(false, None)]);
        (FIRST_BINDING..).zip(entries).map(|(at, entry)| entry.build(at, ShaderStages::FRAGMENT)).collect()
    }
}

impl MaterialExtension for Engraved {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn deferred_fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn specialize(
        _: &MaterialExtensionPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialExtensionKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        if let Some(fragment) = &mut descriptor.fragment {
            let set = DEFINITIONS.iter().enumerate().filter(|(bit, _)| key.bind_group_data >> bit & 1 == 1);
            fragment.shader_defs.extend(set.map(|(_, &name)| name.into()));
        }
        Ok(())
    }
}
