//! The shaders, checked through naga with no GPU, and the upload.

use std::mem::offset_of;

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::frame::{FrameUniforms, InlayUniforms};
use super::model::PartUniforms;
use super::shaders::{Module, Shading, Switches, Takes};
use super::upload::GpuMap;
use crate::engraving::Engraving;
use crate::map::decode::slopes::Params;
use crate::map::layout::{self, CellKind};
use crate::map::region::Region;
use crate::map::stack::table::{Action, FIRST_BOUNDS_TEXEL, MAP_TEXELS, MASK_ROWS};
use crate::map::stack::{march, probe};
use crate::map::{POOL_WIDTH, decode, pyramid};
use crate::scene::{Example, ToneMap, View};

fn parsed(module: Module) -> naga::Module {
    let source = module.source();
    naga::front::wgsl::parse_str(&source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
}

/// A struct's size, and its members' names and offsets.
type Layout = (usize, Vec<(String, usize)>);

fn wgsl_layout(module: Module, name: &str) -> Layout {
    let module = parsed(module);
    let (_, found) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
    let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
    (
        *span as usize,
        members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect(),
    )
}

macro_rules! rust_layout {
    ($type:ty: $($field:ident)+) => {
        (size_of::<$type>(), vec![$((stringify!($field).to_owned(), offset_of!($type, $field))),+])
    };
}

#[test]
fn every_module_validates_and_has_exactly_the_overrides_that_are_set() {
    for module in [Module::Surface, Module::Bake, Module::Levels, Module::Silhouette] {
        let parsed = parsed(module);
        Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&parsed).unwrap();
        let mut declared: Vec<_> =
            parsed.overrides.iter().map(|(_, declared)| declared.name.as_deref().unwrap()).collect();
        let mut set: Vec<_> =
            Switches::default().constants(module).into_iter().map(|(name, _)| name).collect();
        declared.sort_unstable();
        set.sort_unstable();
        assert_eq!(declared, set, "{module:?}");
    }
}

#[test]
fn uniform_layouts_agree_with_the_shaders() {
    let params: Layout = rust_layout!(Params: extent wrap width core steepness fills bevel_floor bevel_scale bevel_ramp unit_gradient);
    assert_eq!(wgsl_layout(Module::Bake, "GraverParams"), params);
    assert_eq!(
        wgsl_layout(Module::Bake, "Region"),
        rust_layout!(Region: to_eye to_light bounds origin offset across down footprint)
    );
    assert_ne!(
        wgsl_layout(Module::Bake, "Region"),
        rust_layout!(Region: to_eye to_light bounds origin across offset down footprint)
    );
    assert_eq!(
        wgsl_layout(Module::Surface, "Part"),
        rust_layout!(PartUniforms: colour texture_axes texture_origin metalness roughness normal_scale has_finish alpha_cutoff is_blank)
    );
    assert_eq!(
        wgsl_layout(Module::Surface, "Frame"),
        rust_layout!(FrameUniforms: view_from_pivot pivot pivot_residue projection texel_from_uv uv_origin texel_origin
            texel_residue turn light finish bounds size skirt uv_repeats uv_copy roughness near footprint
            darkening mean_shade exposure inlays)
    );
    assert_eq!(
        wgsl_layout(Module::Surface, "Inlay"),
        rust_layout!(InlayUniforms: finish roughness reach fade opacity)
    );
}

#[test]
fn constants_agree_with_the_shaders() {
    let module = parsed(Module::Surface);
    let value = |name: &str| {
        let (_, constant) =
            module.constants.iter().find(|(_, constant)| constant.name.as_deref() == Some(name)).unwrap();
        match module.global_expressions[constant.init] {
            naga::Expression::Literal(naga::Literal::U32(value)) => value as f32,
            naga::Expression::Literal(naga::Literal::I32(value)) => value as f32,
            naga::Expression::Literal(naga::Literal::F32(value)) => value,
            ref other => panic!("{name} is {other:?}"),
        }
    };
    for (name, expected) in [
        ("GRAVER_CUT", CellKind::Cut as u32),
        ("GRAVER_LIST", CellKind::List as u32),
        ("GRAVER_END_SMOOTH", layout::END_SMOOTH),
        ("GRAVER_END_INSIDE", layout::END_INSIDE),
        ("GRAVER_POOL_WIDTH", POOL_WIDTH as u32),
        ("GRAVER_PROFILE_STEPS", crate::relief::PROFILE_STEPS as u32),
        ("GRAVER_MAP_TEXELS", MAP_TEXELS as u32),
        ("GRAVER_FIRST_BOUNDS_TEXEL", FIRST_BOUNDS_TEXEL as u32),
        ("GRAVER_MASK_ROWS", MASK_ROWS as u32),
        ("GRAVER_TILE_CELLS", crate::map::slice::TILE_CELLS as u32),
        ("GRAVER_WIDEST", bytemuck::cast(layout::PackedCell::WIDEST)),
        ("GRAVER_OUTSIDE", Action::Outside as u32),
        ("GRAVER_CARRY", Action::Carry as u32),
        ("GRAVER_ADD", Action::Add as u32),
        ("GRAVER_LOWEST", Action::Lowest as u32),
        ("VIEW_NORMAL", View::Normal as u32),
        ("VIEW_DISTANCE", View::Distance as u32),
        ("VIEW_GRADIENT", View::Gradient as u32),
        ("VIEW_CELLS", View::Cells as u32),
        ("MATERIAL_INLAID", Shading::Inlaid as u32),
        ("MATERIAL_CUTOUT", Shading::Cutout as u32),
        ("MATERIAL_GLASS", Shading::Glass as u32),
        ("TONE_NEUTRAL", ToneMap::Neutral as u32),
        ("TAKES_SIMPLE", Takes::Simple as u32),
        ("TAKES_NEAR", Takes::Near as u32),
        ("TAKES_DISTANT", Takes::Distant as u32),
        ("TAKES_INTERPOLATED", Takes::Interpolated as u32),
    ] {
        assert_eq!(value(name), expected as f32, "{name}");
    }
    for (name, expected) in [
        ("GRAVER_DISTANT_FROM", pyramid::DISTANT_FROM),
        ("GRAVER_DISTANT_FULL", pyramid::DISTANT_FULL),
        ("GRAVER_LEVELS_FROM", pyramid::LEVELS_FROM),
        ("GRAVER_LEVELS_FULL", decode::distant::LEVELS_FULL),
        ("GRAVER_MAX_TAPS", decode::distant::MAX_TAPS),
        ("GRAVER_NARROWEST_PIXEL", decode::distant::NARROWEST_PIXEL),
        ("GRAVER_ARC_PIXEL", decode::relief::ARC_PIXEL),
        ("GRAVER_DEPTH_FROM", march::DEPTH_FROM),
        ("GRAVER_MAX_PROBES", march::MAX_PROBES),
        ("GRAVER_CROSSING_PROBES", march::CROSSING_PROBES),
        ("GRAVER_POINT_TOLERANCE", march::TOLERANCE),
        ("GRAVER_STRIDE", probe::STRIDE),
        ("GRAVER_OVERSHOOT", probe::OVERSHOOT),
        ("GRAVER_SURELY_LEVEL", probe::SURELY_LEVEL),
        ("ROUGHEST_LEVEL_WIDTH", crate::import::environment::ROUGHEST_LEVEL_WIDTH as f32),
    ] {
        assert_eq!(value(name), expected, "{name}");
    }
    assert_eq!(
        [value("GRAVER_MAX_FLARE"), value("GRAVER_BESIDE")],
        [layout::MAX_FLARE, decode::sweep::BESIDE]
    );
}

#[test]
fn the_reported_bytes_are_those_of_the_textures() {
    let gpu = super::Gpu::new().unwrap();
    for example in [Example::CrackedGlass, Example::Lettering] {
        let engraving = Engraving::new(example.scene()).unwrap();
        for &format in crate::MapFormat::ALL {
            let uploaded = GpuMap::new(&gpu, &engraving.flat_stack(0).packed_as(format)).unwrap();
            assert_eq!(uploaded.texture_bytes(), engraving.map().gpu_bytes_as(format));
        }
    }
}

#[test]
fn a_map_whose_atlas_would_not_fit_is_drawn_in_format_1() {
    let engraving = Engraving::new(Example::Rosette.scene()).unwrap();
    let format = |max_side: u32| engraving.flat_stack(0).within_textures_of(max_side).format();
    assert_eq!([format(400), format(600)], [crate::MapFormat::V1, crate::MapFormat::V2]);
}
