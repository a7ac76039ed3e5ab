//! The decoder in other shading languages, through naga.

use std::error::Error as StdError;

use naga::back::{glsl, hlsl, msl, pipeline_constants};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ResourceBinding, ShaderStage, TypeInner};

use super::embedded::Embedded;
use super::{bevy, glsl_es, godot};
use crate::{Error, MapFormat, Result};

/// naga writes only what an entry point uses, so it makes every call. A compiler drops those that are switched off.
const EXAMPLE: &str = "
override GRAVER_EXAMPLE_HAS_DEPTH: bool = false;

@fragment
fn graver_example(@location(0) uv: vec2f) -> @location(0) vec4f {
    let above = vec3f(0.0, 0.0, 1.0);
    var hit = GraverHit(uv, dpdx(uv), dpdy(uv), uv, 0.0, above, 0.0);
    var lit = 1.0;
    if GRAVER_EXAMPLE_HAS_DEPTH {
        hit = graver_trace(hit.uv, hit.uv_dx, hit.uv_dy, above);
        lit = graver_shadow(hit.uv, hit.uv_dx, hit.uv_dy, above, 0.0);
    }
    return vec4f(0.5 + 0.5 * graver_sample(hit.uv, hit.uv_dx, hit.uv_dy).normal, lit);
}";
const ENTRY: &str = "graver_example";
const SAMPLER: &str = "graver_sampler";

type Written = std::result::Result<String, Box<dyn StdError>>;

/// A shading language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// WebGPU's.
    #[default]
    Wgsl,
    /// GLSL 4.50.
    Glsl,
    /// HLSL for shader model 5.1.
    Hlsl,
    /// The Metal Shading Language, 2.0.
    Msl,
    /// WGSL as a module that an extension of Bevy's `StandardMaterial` imports.
    Bevy,
    /// GLSL ES 3.00, for WebGL 2.
    GlslEs,
    /// A shader include for Godot 4.
    Godot,
}

named_choices!(Language, "shading language", {
    Wgsl => "wgsl", Glsl => "glsl", Hlsl => "hlsl", Msl => "msl", Bevy => "bevy", GlslEs => "glsl-es", Godot => "godot",
});

/// The decoder in `language`. GLSL, HLSL and MSL end with a small fragment shader that shows the calls.
///
/// Each resource keeps its WGSL binding as its slot. `group` is the group in WGSL and the space in HLSL.
/// All but WGSL read only maps of format 1.
pub fn source(language: Language, group: u8) -> Result<String> {
    let of_format_2 = ["GRAVER_FORMAT_2", "GRAVER_LAYERS", "GRAVER_SWEEPS"].map(|name| (name, 0.0));
    source_as(MapFormat::V1, language, group, if language == Language::Wgsl { &[] } else { &of_format_2 })
}

/// The same for a format, without the code that `constants` switch off. See [`constants`](crate::gpu::constants).
pub fn source_as(
    format: MapFormat,
    language: Language,
    group: u8,
    constants: &[(&str, f64)],
) -> Result<String> {
    let group = if language == Language::Bevy { 0 } else { group };
    let switch_off = |wgsl: String, &(name, _): &(&str, f64)| {
        wgsl.replace(&format!("override {name}: bool = true;"), &format!("override {name}: bool = false;"))
    };
    let wgsl = constants
        .iter()
        .filter(|constant| constant.1 == 0.0)
        .fold(super::wgsl_as(format, group.into()), switch_off);
    let embedded = || -> std::result::Result<Embedded, Box<dyn StdError>> {
        let (wgsl, switches) = Embedded::prepare(&(wgsl.clone() + EXAMPLE));
        let (module, info) = parse(&wgsl)?;
        let version = glsl::Version::Embedded { version: 300, is_webgl: true };
        Ok(Embedded::new(switches, &to_glsl(&module, &info, version)?))
    };
    let translate = |write: fn(&Module, &ModuleInfo) -> Written| {
        let (module, info) = parse(&(wgsl.clone() + EXAMPLE))?;
        let entry = Some((ShaderStage::Fragment, ENTRY));
        let (module, info) =
            pipeline_constants::process_overrides(&module, &info, entry, &Default::default())?;
        write(&module, &info)
    };
    match language {
        Language::Wgsl => Ok(wgsl.clone()),
        Language::Bevy => Ok(bevy::module(&wgsl)),
        Language::Glsl => translate(|module, info| to_glsl(module, info, glsl::Version::Desktop(450))),
        Language::Hlsl => translate(to_hlsl),
        Language::Msl => translate(to_msl),
        Language::GlslEs => embedded().map(|decoder| glsl_es::source(&decoder)),
        Language::Godot => embedded().map(|decoder| godot::include(&decoder)),
    }
    .map_err(|cause| Error::Device(format!("the decoder cannot be written as {language}: {cause}")))
}

fn parse(wgsl: &str) -> std::result::Result<(Module, ModuleInfo), Box<dyn StdError>> {
    let module = naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module)?;
    Ok((module, info))
}

fn resources(module: &Module) -> impl Iterator<Item = (ResourceBinding, &naga::GlobalVariable)> {
    module.global_variables.iter().filter_map(|(_, global)| Some((global.binding?, global)))
}

fn to_glsl(module: &Module, info: &ModuleInfo, version: glsl::Version) -> Written {
    let mut writer_flags = glsl::Options::default().writer_flags;
    // An engine calls more than the example does.
    writer_flags
        .set(glsl::WriterFlags::INCLUDE_UNUSED_ITEMS, matches!(version, glsl::Version::Embedded { .. }));
    let options = glsl::Options {
        version,
        writer_flags,
        binding_map: resources(module).map(|(at, _)| (at, at.binding as u8)).collect(),
        ..Default::default()
    };
    let stage = glsl::PipelineOptions {
        shader_stage: ShaderStage::Fragment,
        entry_point: ENTRY.into(),
        multiview: None,
    };
    let mut text = String::new();
    glsl::Writer::new(&mut text, module, info, &options, &stage, Default::default())?.write()?;
    // naga names resources by their numbers.
    Ok(resources(module).fold(text, |text, (ResourceBinding { group, binding }, global)| {
        text.replace(
            &format!("_group_{group}_binding_{binding}_fs"),
            global.name.as_deref().unwrap_or_default(),
        )
    }))
}

fn to_hlsl(module: &Module, info: &ModuleInfo) -> Written {
    let target = |at: ResourceBinding| hlsl::BindTarget {
        space: at.group as u8,
        register: at.binding,
        ..Default::default()
    };
    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_1,
        binding_map: resources(module).map(|(at, _)| (at, target(at))).collect(),
        force_loop_bounding: false,
        ..Default::default()
    };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None)?;
    // naga reaches samplers through wgpu's own heap, which other engines do not have.
    let (ResourceBinding { group, binding }, _) = resources(module)
        .find(|(_, global)| global.name.as_deref() == Some(SAMPLER))
        .ok_or("it has no sampler")?;
    let plain = |line: &str| match line {
        _ if line.starts_with("static const SamplerState") => {
            format!("SamplerState {SAMPLER} : register(s{binding}, space{group});\n")
        }
        _ if line.contains("SamplerHeap") || line.contains("SamplerIndexArray") => String::new(),
        _ => format!("{line}\n"),
    };
    Ok(text.lines().map(plain).collect())
}

fn to_msl(module: &Module, info: &ModuleInfo) -> Written {
    let target = |at: ResourceBinding, global: &naga::GlobalVariable| {
        let (slot, unbound) = (at.binding as u8, msl::BindTarget::default());
        match module.types[global.ty].inner {
            TypeInner::Image { .. } => msl::BindTarget { texture: Some(slot), ..unbound },
            TypeInner::Sampler { .. } => {
                msl::BindTarget { sampler: Some(msl::BindSamplerTarget::Resource(slot)), ..unbound }
            }
            _ => msl::BindTarget { buffer: Some(slot), ..unbound },
        }
    };
    let resources = resources(module).map(|(at, global)| (at, target(at, global))).collect();
    let options = msl::Options {
        lang_version: (2, 0),
        per_entry_point_map: [(ENTRY.into(), msl::EntryPointResources { resources, ..Default::default() })]
            .into(),
        fake_missing_bindings: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    Ok(msl::write_string(module, info, &options, &Default::default())?.0)
}
