//! A program that names every item of the released API, with its type. If it stops compiling, so do
//! users' programs. Never change a line; add the new items at each release.

#![allow(dead_code, clippy::type_complexity, reason = "it only has to compile, with its types spelt out")]

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Mul;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use graver::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! trait_sets {
    ($($name:ident = [$($bounds:tt)+]),+) => {$(
        trait $name: $($bounds)+ {}
        impl<T: $($bounds)+> $name for T {}
    )+};
}

trait_sets!(
    Auto = [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe],
    Value = [Auto + Clone + Debug + PartialEq],
    Text = [Display + FromStr<Err = Error>],
    Stored = [Serialize + DeserializeOwned]
);

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

/// The struct has these fields, which can be moved out of it together.
macro_rules! fields {
    ($type:path { $($field:ident: $field_type:ty),+ }) => {
        let _ = |value: $type| -> ($($field_type,)+) { ($(value.$field,)+) };
    };
}

/// It has no others, so a program can build it.
macro_rules! all_fields {
    ($($name:ident)::+ { $($field:ident: $field_type:ty),+ }) => {
        let _ = |$($field: $field_type),+| $($name)::+ { $($field),+ };
    };
}

macro_rules! variants {
    ($type:ty: $($variant:ident),+) => {
        let _ = [$(<$type>::$variant),+];
    };
}

#[rustfmt::skip]
fn curves() {
    let _: fn(kurbo::Line) -> curves::Segment = curves::Segment::Line;
    let _: fn(kurbo::QuadBez) -> curves::Segment = curves::Segment::Quad;
    let _ = |(curves::Segment::Line(..) | curves::Segment::Quad(..))| ();
    let _: fn(curves::Segment) -> kurbo::QuadBez = curves::Segment::to_quad;
    let _: fn(curves::Segment, kurbo::Point) -> kurbo::Point = curves::Segment::nearest;
    implements!(kurbo::Affine: Mul<curves::Segment>);
    implements!(curves::Segment: Copy + Value);
    let _: fn(kurbo::Size, Vec<curves::Segment>) -> curves::Network = curves::Network::from_strokes;
    let _: fn(kurbo::Size, &[kurbo::BezPath], &[kurbo::BezPath]) -> Result<curves::Network> = curves::Network::from_paths;
    let _: fn(&curves::Network) -> kurbo::Size = curves::Network::page;
    let _: fn(&curves::Network) -> &[curves::Segment] = curves::Network::strokes;
    let _: fn(&curves::Network) -> &[curves::Segment] = curves::Network::outlines;
    let _: fn(&curves::Network) -> bool = curves::Network::has_fills;
    let _: fn(&curves::Network, bool) -> Result<Vec<curves::Segment>> = curves::Network::filled_area;
    implements!(curves::Network: Auto + Clone + Debug);
}

#[rustfmt::skip]
fn export() {
    let _: fn(&image::RgbImage, &Path) -> Result<()> = export::save_picture;
    let _: fn(&Path, [PathBuf; 1]) -> Result<()> = export::check_output;
    fields!(export::Bake { map: export::BakedMap, size: [u32; 2], region: kurbo::Rect, samples: u32, green: scene::Green, sixteen_bits: bool, srgb: bool });
    let _: fn(export::BakedMap, kurbo::Rect, u32) -> export::Bake = export::Bake::new;
    let _: fn(&export::Bake, &scene::Engraving, &export::Device) -> Result<image::Rgb32FImage> = export::Bake::to_image;
    let _: fn(&export::Bake, &scene::Engraving, &export::Device, &Path, &Progress) -> Result<()> = export::Bake::save;
    implements!(export::Bake: Copy + Value);
    variants!(export::BakedMap: Normal, Height, Distance, Inside, Occlusion, Curvature, Colour, Roughness, Metalness, Opacity, Orm, Mask);
    let _: &[export::BakedMap] = export::BakedMap::ALL;
    let _: fn(&export::BakedMap) -> &'static str = export::BakedMap::name;
    implements!(export::BakedMap: Copy + Default + Eq + Text + Value);
    let _: fn(gpu::Gpu) -> export::Device = export::Device::Gpu;
    variants!(export::Device: Cpu);
    implements!(export::Device: Clone + Debug + Send + Sync + Unpin);
    variants!(export::Engine: Gltf, Godot, Unity, Unreal, Blender);
    let _: &[export::Engine] = export::Engine::ALL;
    let _: fn(&export::Engine) -> &'static str = export::Engine::name;
    let _: fn(export::Engine, &str, scene::Material, export::Bake) -> Vec<(String, export::Bake)> = export::Engine::maps;
    implements!(export::Engine: Copy + Default + Eq + Text + Value);
    let _: fn(&curves::Network, &Path) -> Result<()> = export::save_curves;
    fields!(export::Export { size: u32, samples: u32, plate_size: Option<scene::Length>, thickness: scene::Length, deviation: Option<scene::Length> });
    let _: fn(&export::Export, &scene::Engraving, &export::Device, &Path, &Progress) -> Result<Vec<String>> = export::Export::save;
    implements!(export::Export: Copy + Default + Value);
}

#[rustfmt::skip]
fn generate_fibres() {
    fields!(generate::fibres::Alignment { field: generate::field::FieldRecipe, rule: generate::fibres::AlignmentRule, weight: generate::fibres::AlignmentWeight, strength: Option<f64>, within_px: Option<f64>, region_px: Vec<[f64; 2]> });
    let _: fn(generate::field::FieldRecipe) -> generate::fibres::Alignment = generate::fibres::Alignment::new;
    implements!(generate::fibres::Alignment: Stored + Value);
    variants!(generate::fibres::AlignmentRule: AmL, Am1, Am2);
    let _: &[generate::fibres::AlignmentRule] = generate::fibres::AlignmentRule::ALL;
    let _: fn(&generate::fibres::AlignmentRule) -> &'static str = generate::fibres::AlignmentRule::name;
    implements!(generate::fibres::AlignmentRule: Copy + Default + Eq + Stored + Text + Value);
    variants!(generate::fibres::AlignmentWeight: W1, W2, W3, W4);
    let _: &[generate::fibres::AlignmentWeight] = generate::fibres::AlignmentWeight::ALL;
    let _: fn(&generate::fibres::AlignmentWeight) -> &'static str = generate::fibres::AlignmentWeight::name;
    implements!(generate::fibres::AlignmentWeight: Copy + Default + Eq + Stored + Text + Value);
    fields!(generate::fibres::Interaction { radii: Vec<f64>, angles_degrees: Vec<f64>, rates: Vec<Vec<f64>> });
    let _: fn(Vec<f64>, Vec<f64>, Vec<Vec<f64>>) -> generate::fibres::Interaction = generate::fibres::Interaction::new;
    implements!(generate::fibres::Interaction: Stored + Value);
    fields!(generate::fibres::Linking { radius: f64, angle_degrees: f64, every: u32, count: u32 });
    implements!(generate::fibres::Linking: Default + Stored + Value);
    fields!(generate::fibres::Model { domain: [f64; 2], tile: bool, steps: u32, beta: f64, density: Vec<Vec<f64>>, fibre_length: [f64; 2], length: Option<f64>, proximity: f64, split: generate::fibres::Split, connectivity: f64, temperature: [f64; 2], order: f64, interaction: Option<generate::fibres::Interaction>, linking: Option<generate::fibres::Linking>, alignment: Option<generate::fibres::Alignment> });
    let _: fn(&Path) -> Result<generate::fibres::Model> = generate::fibres::Model::open;
    let _: fn(&generate::fibres::Model, &Path) -> Result<()> = generate::fibres::Model::save;
    let _: fn(&generate::fibres::Model) -> kurbo::Size = generate::fibres::Model::page;
    let _: fn(&mut generate::fibres::Model, [f64; 2]) = generate::fibres::Model::resize;
    implements!(generate::streamlines::Guide: From<generate::fibres::Model>);
    implements!(generate::fibres::Model: Default + Stored + Value);
    variants!(generate::fibres::Split: AtBirth, AtEnd);
    let _: &[generate::fibres::Split] = generate::fibres::Split::ALL;
    let _: fn(&generate::fibres::Split) -> &'static str = generate::fibres::Split::name;
    implements!(generate::fibres::Split: Copy + Eq + Stored + Text + Value);
    let _: fn(&generate::fibres::Fibres) -> kurbo::Size = generate::fibres::Fibres::page;
    let _: fn(&generate::fibres::Fibres) -> &[kurbo::Line] = generate::fibres::Fibres::lines;
    let _: fn(&generate::fibres::Fibres) -> f64 = generate::fibres::Fibres::total_length;
    let _: fn(&generate::fibres::Fibres) -> &[String] = generate::fibres::Fibres::warnings;
    let _: fn(&generate::fibres::Fibres) -> curves::Network = generate::fibres::Fibres::to_network;
    let _: fn(&generate::fibres::Fibres, &Path) -> Result<()> = generate::fibres::Fibres::save_svg;
    implements!(generate::fibres::Fibres: Value);
    variants!(generate::fibres::Preset: Poisson, Cross, ThirtySixty, Diagonal, Weave, Crackle, Skin, Scratches);
    let _: &[generate::fibres::Preset] = generate::fibres::Preset::ALL;
    let _: fn(&generate::fibres::Preset) -> &'static str = generate::fibres::Preset::name;
    let _: fn(generate::fibres::Preset) -> generate::fibres::Model = generate::fibres::Preset::model;
    implements!(generate::fibres::Preset: Copy + Default + Eq + Stored + Text + Value);
    let _: fn(&generate::fibres::Model, u64, &Progress) -> Result<generate::fibres::Fibres> = generate::fibres::sample;
}

#[rustfmt::skip]
fn generate_field() {
    let _: fn(f64) -> generate::field::FieldKind = generate::field::FieldKind::Uniform;
    let _: fn([f64; 2]) -> generate::field::FieldKind = generate::field::FieldKind::Radial;
    let _: fn([f64; 2]) -> generate::field::FieldKind = generate::field::FieldKind::Circular;
    let _: fn(f64) -> generate::field::FieldKind = generate::field::FieldKind::Turn;
    let _: fn(Vec<generate::field::Pole>) -> generate::field::FieldKind = generate::field::FieldKind::Poles;
    let _: fn(PathBuf) -> generate::field::FieldKind = generate::field::FieldKind::Drawing;
    let _: fn(PathBuf) -> generate::field::FieldKind = generate::field::FieldKind::FlowMap;
    let _: fn(PathBuf) -> generate::field::FieldKind = generate::field::FieldKind::Fibres;
    let _: fn(Vec<Vec<kurbo::Point>>) -> generate::field::FieldKind = generate::field::FieldKind::Combed;
    implements!(generate::field::FieldRecipe: From<generate::field::FieldKind>);
    implements!(generate::field::FieldKind: Default + Stored + Text + Value);
    fields!(generate::field::FieldRecipe { kind: generate::field::FieldKind, rotate_degrees: f64, symmetry: Option<generate::field::Symmetry>, smoothing_px: Option<f64> });
    let _: fn(&generate::field::FieldRecipe) -> Option<&Path> = generate::field::FieldRecipe::file;
    implements!(generate::field::FieldRecipe: From<generate::field::FieldKind>);
    implements!(generate::field::FieldRecipe: Default + FromStr + Stored + Value);
    fields!(generate::field::Pole { kind: generate::field::PoleKind, at: [f64; 2] });
    let _: fn(generate::field::PoleKind, [f64; 2]) -> generate::field::Pole = generate::field::Pole::new;
    implements!(generate::field::Pole: Copy + Value);
    variants!(generate::field::PoleKind: Source, Sink, Saddle, Vortex, Loop, Delta);
    let _: &[generate::field::PoleKind] = generate::field::PoleKind::ALL;
    let _: fn(&generate::field::PoleKind) -> &'static str = generate::field::PoleKind::name;
    implements!(generate::field::PoleKind: Copy + Eq + Text + Value);
    variants!(generate::field::Symmetry: Directed, Unsigned, Cross);
    let _: &[generate::field::Symmetry] = generate::field::Symmetry::ALL;
    let _: fn(&generate::field::Symmetry) -> &'static str = generate::field::Symmetry::name;
    implements!(generate::field::Symmetry: Copy + Eq + Ord + PartialOrd + Stored + Text + Value);
    fields!(generate::field::Waver { degrees: f64, wavelength: f64 });
    implements!(generate::field::Waver: Copy + Default + Stored + Value);
    let _: fn(&generate::field::FieldRecipe, kurbo::Size, bool) -> Result<generate::field::Field> = generate::field::Field::new;
    let _: fn(&generate::field::Field, kurbo::Point) -> Option<kurbo::Vec2> = generate::field::Field::direction;
    let _: fn(&generate::field::Field, kurbo::Point) -> f64 = generate::field::Field::distance;
    let _: fn(&generate::field::Field) -> generate::field::Symmetry = generate::field::Field::symmetry;
    implements!(generate::field::Field: Auto + Clone + Debug);
}

#[rustfmt::skip]
fn generate_grain() {
    variants!(generate::grain::Kernel: Box, Triangle, ThirdOrder);
    let _: &[generate::grain::Kernel] = generate::grain::Kernel::ALL;
    let _: fn(&generate::grain::Kernel) -> &'static str = generate::grain::Kernel::name;
    implements!(generate::grain::Kernel: Copy + Default + Eq + Stored + Text + Value);
    variants!(generate::grain::Map: Image, Grey, Normal);
    let _: &[generate::grain::Map] = generate::grain::Map::ALL;
    let _: fn(&generate::grain::Map) -> &'static str = generate::grain::Map::name;
    implements!(generate::grain::Map: Copy + Default + Eq + Stored + Text + Value);
    fields!(generate::grain::Recipe { size: [u32; 2], page: Option<[f64; 2]>, tile: bool, map: generate::grain::Map, tilt_degrees: f64, kernel: generate::grain::Kernel, length: f64, thickness: f64, patch: Option<u32>, sample_degrees: Option<f64>, source: generate::grain::Source, field: generate::field::FieldRecipe, waver: generate::field::Waver });
    let _: fn(&mut generate::grain::Recipe, u32) -> Result<()> = generate::grain::Recipe::fit_size;
    let _ = |recipe: &generate::grain::Recipe| recipe.files().map(|_: &Path| ()).count();
    implements!(generate::grain::Recipe: Default + Stored + Value);
    let _: fn(PathBuf) -> generate::grain::Source = generate::grain::Source::Image;
    let _: fn(PathBuf) -> generate::grain::Source = generate::grain::Source::Sample;
    variants!(generate::grain::Source: Noise);
    implements!(generate::grain::Source: Default + Eq + Stored + Value);
    let _: fn(&generate::grain::Recipe, u64, &Progress) -> Result<image::DynamicImage> = generate::grain::to_image;
    let _: fn(&generate::grain::Recipe, u64, &Progress, &Path) -> Result<()> = generate::grain::save;
}

#[rustfmt::skip]
fn generate_streamlines() {
    all_fields!(generate::streamlines::Guide::Fibres { smoothing_px: Option<f64>, model: Box<generate::fibres::Model> });
    let _: fn(generate::field::FieldRecipe) -> generate::streamlines::Guide = generate::streamlines::Guide::Field;
    implements!(generate::streamlines::Guide: From<generate::fibres::Model>);
    implements!(generate::streamlines::Guide: Stored + Value);
    fields!(generate::streamlines::Recipe { page: Option<[f64; 2]>, tile: bool, separation: f64, saturation: f64, irregularity: f64, context: f64, stopping: f64, clean_up: bool, waver: generate::field::Waver, guide: generate::streamlines::Guide });
    let _: fn(generate::field::FieldRecipe) -> generate::streamlines::Recipe = generate::streamlines::Recipe::along;
    let _: fn(&generate::streamlines::Recipe) -> Result<kurbo::Size> = generate::streamlines::Recipe::page_size;
    let _: fn(&generate::streamlines::Recipe) -> Option<&Path> = generate::streamlines::Recipe::file;
    implements!(generate::streamlines::Recipe: Default + Stored + Value);
    let _: fn(&generate::streamlines::Recipe, u64, &Progress) -> Result<curves::Network> = generate::streamlines::place;
}

#[rustfmt::skip]
fn generate_trace() {
    fields!(generate::trace::Edge { nodes: [usize; 2], curve: Vec<curves::Segment>, width_px: f64, strength: f64 });
    implements!(generate::trace::Edge: Value);
    let _: fn(&generate::trace::Graph) -> kurbo::Size = generate::trace::Graph::page;
    let _: fn(&generate::trace::Graph) -> generate::trace::Lines = generate::trace::Graph::lines;
    let _: fn(&generate::trace::Graph) -> &[generate::trace::Node] = generate::trace::Graph::nodes;
    let _: fn(&generate::trace::Graph) -> &[generate::trace::Edge] = generate::trace::Graph::edges;
    let _: fn(&generate::trace::Graph) -> curves::Network = generate::trace::Graph::to_network;
    let _: fn(&generate::trace::Graph) -> generate::trace::Statistics = generate::trace::Graph::statistics;
    let _: fn(&generate::trace::Graph, &Path) -> Result<()> = generate::trace::Graph::save_svg;
    let _: fn(&generate::trace::Graph, &generate::trace::Photograph, &Path) -> Result<()> = generate::trace::Graph::save_overlay;
    implements!(generate::trace::Graph: Value);
    fields!(generate::trace::Node { position: kurbo::Point, degree: usize });
    implements!(generate::trace::Node: Copy + Value);
    fields!(generate::trace::Statistics { length_px: f64, junctions: usize, degrees: BTreeMap<usize, usize>, junction_angles_deg: Vec<f64> });
    implements!(generate::trace::Statistics: Value);
    variants!(generate::trace::Lines: Auto, Dark, Bright);
    let _: &[generate::trace::Lines] = generate::trace::Lines::ALL;
    let _: fn(&generate::trace::Lines) -> &'static str = generate::trace::Lines::name;
    implements!(generate::trace::Lines: Copy + Default + Eq + Stored + Text + Value);
    fields!(generate::trace::Options { lines: generate::trace::Lines, line_width: Option<[f64; 2]>, sensitivity: f64 });
    implements!(generate::trace::Options: Default + Stored + Value);
    let _: fn(&Path) -> Result<generate::trace::Photograph> = generate::trace::Photograph::open;
    let _: fn(image::DynamicImage) -> generate::trace::Photograph = generate::trace::Photograph::from_image;
    let _: fn(&generate::trace::Photograph) -> [u32; 2] = generate::trace::Photograph::size;
    implements!(generate::trace::Photograph: Auto + Clone + Debug);
    let _: fn(&generate::trace::Photograph, &generate::trace::Options, &Progress) -> Result<generate::trace::Graph> = generate::trace::trace;
}

#[rustfmt::skip]
fn gpu() {
    let _: fn(&gpu::wgpu::Device, &gpu::wgpu::Queue, &scene::Engraving) -> Result<gpu::Binding> = gpu::Binding::new;
    let _: fn(&mut gpu::Binding, &scene::Engraving) -> Result<()> = gpu::Binding::update;
    let _: fn(&gpu::Binding) -> &gpu::wgpu::BindGroupLayout = gpu::Binding::layout;
    let _: fn(&gpu::Binding) -> &gpu::wgpu::BindGroup = gpu::Binding::group;
    let _: fn(&gpu::Binding) -> Vec<(&'static str, f64)> = gpu::Binding::constants;
    implements!(gpu::Binding: Send + Sync + Unpin);
    let _: fn() -> Result<gpu::Gpu> = gpu::Gpu::new;
    let _: fn(&gpu::Gpu) -> String = gpu::Gpu::name;
    let _: fn(&gpu::Gpu) -> bool = gpu::Gpu::is_software;
    implements!(gpu::Gpu: Clone + Debug + Send + Sync + Unpin);
    variants!(gpu::Route: SinglePass, Masked);
    implements!(gpu::Route: Copy + Eq + Value);
    let _: fn(&gpu::Gpu) -> gpu::Renderer = gpu::Renderer::new;
    let _: fn(&gpu::Gpu, gpu::Route) -> gpu::Renderer = gpu::Renderer::with_route;
    let _: fn(&mut gpu::Renderer, &scene::Engraving, [u32; 2], u32) -> Result<image::RgbImage> = gpu::Renderer::picture;
    let _: fn(&mut gpu::Renderer, &scene::Engraving, [u32; 2]) -> Result<Duration> = gpu::Renderer::time_frame;
    implements!(gpu::Renderer: Send + Sync + Unpin);
}

#[rustfmt::skip]
fn import() {
    let _ = |(import::Hidden::Remove | import::Hidden::Keep)| ();
    let _: &[import::Hidden] = import::Hidden::ALL;
    let _: fn(&import::Hidden) -> &'static str = import::Hidden::name;
    implements!(import::Hidden: Copy + Default + Eq + Stored + Text + Value);
    all_fields!(import::Options { hidden: import::Hidden, layers: Vec<String> });
    implements!(import::Options: Default + Value);
    all_fields!(import::Drawing { network: curves::Network, warnings: Vec<String> });
    implements!(import::Drawing: Auto + Clone + Debug);
    let _: fn(&Path, &import::Options) -> Result<import::Drawing> = import::open_drawing;
    let _: fn(&[u8], &str, &import::Options) -> Result<import::Drawing> = import::read_svg;
    let _: fn(&str, Option<&str>) -> Result<import::Drawing> = import::set_text;
}

#[rustfmt::skip]
fn scene() {
    let _: fn([f64; 2]) -> scene::Aim = scene::Aim::Page;
    let _: fn([f64; 3]) -> scene::Aim = scene::Aim::Point;
    variants!(scene::Aim: Object);
    implements!(scene::Aim: Copy + Default + Value);
    fields!(scene::Camera { orbit_degrees: [f64; 2], zoom: f64, aim: scene::Aim });
    implements!(scene::Camera: Copy + Default + Value);
    fields!(scene::Edits { drawn: Vec<scene::Stroke>, erased: Vec<[f64; 2]>, growth: f64 });
    let _: fn(&mut scene::Edits, &curves::Network, kurbo::Point, f64) = scene::Edits::erase;
    implements!(scene::Edits: Default + Value);
    let _: fn(Vec<curves::Segment>) -> scene::Stroke = scene::Stroke::new;
    let _: fn(&scene::Stroke) -> &[curves::Segment] = scene::Stroke::segments;
    implements!(scene::Stroke: Stored + Text + Value);
    let _: fn(scene::Scene) -> Result<scene::Engraving> = scene::Engraving::new;
    let _: fn(&[u8], &str) -> Result<scene::Engraving> = scene::Engraving::from_gvm;
    let _: fn(&scene::Engraving, Vec<u8>) -> std::io::Result<()> = scene::Engraving::write_gvm;
    let _: fn(&mut scene::Engraving, scene::Scene) -> Result<()> = scene::Engraving::update;
    let _: fn(&scene::Engraving, scene::Scene) -> Result<scene::Engraving> = scene::Engraving::updated;
    let _: fn(&scene::Engraving, &scene::Scene) -> bool = scene::Engraving::serves;
    let _: fn(&scene::Engraving) -> &curves::Network = scene::Engraving::source_network;
    let _: fn(&scene::Engraving) -> &scene::Scene = scene::Engraving::scene;
    let _: fn(&scene::Engraving) -> &curves::Network = scene::Engraving::network;
    let _: fn(&scene::Engraving) -> &FeatureMap = scene::Engraving::map;
    let _: fn(&scene::Engraving) -> Duration = scene::Engraving::encode_time;
    let _: fn(&scene::Engraving) -> Vec<String> = scene::Engraving::warnings;
    implements!(scene::Engraving: Auto + Clone + Debug);
    variants!(scene::Example: Rosette, Fingerprint, CrackedGlass, PanelLines, Lettering, Star);
    let _: &[scene::Example] = scene::Example::ALL;
    let _: fn(&scene::Example) -> &'static str = scene::Example::name;
    let _: fn(scene::Example) -> &'static [u8] = scene::Example::svg;
    let _: fn(scene::Example) -> scene::Scene = scene::Example::scene;
    implements!(scene::Example: Copy + Default + Eq + Stored + Text + Value);
    implements!(scene::Generated: Display + Stored + Value);
    implements!(scene::Grain: Stored + Value);
    let _: fn(f64) -> scene::Length = scene::Length::px;
    const _: scene::Length = scene::Length::px(0.0);
    let _: fn(f64) -> scene::Length = scene::Length::percent;
    const _: scene::Length = scene::Length::percent(0.0);
    let _: fn(f64) -> scene::Length = scene::Length::mm;
    const _: scene::Length = scene::Length::mm(0.0);
    let _: fn(scene::Length, kurbo::Size) -> f64 = scene::Length::to_px;
    implements!(scene::Length: Copy + Stored + Text + Value);
    variants!(scene::Material: Auto, Steel, Silver, Gold, Copper, Brass, Ceramic, Stone, Plastic, Enamel, Patina, Leaf, Wire, Glass);
    let _: &[scene::Material] = scene::Material::ALL;
    let _: fn(&scene::Material) -> &'static str = scene::Material::name;
    implements!(scene::Material: Copy + Default + Eq + Stored + Text + Value);
    variants!(scene::ToneMap: Filmic, Neutral, None);
    let _: &[scene::ToneMap] = scene::ToneMap::ALL;
    let _: fn(&scene::ToneMap) -> &'static str = scene::ToneMap::name;
    implements!(scene::ToneMap: Copy + Default + Eq + Hash + Stored + Text + Value);
    fields!(scene::Placement { offset: [scene::Length; 2], turn_degrees: f64, scale: f64, repeat: bool });
    implements!(scene::Placement: Copy + Default + Value);
    let _: fn(scene::Example) -> scene::Source = scene::Source::Example;
    let _: fn(PathBuf) -> scene::Source = scene::Source::File;
    all_fields!(scene::Source::Text { text: String, font: Option<String> });
    let _: fn(kurbo::Size) -> scene::Source = scene::Source::Blank;
    let _: fn(scene::Generated) -> scene::Source = scene::Source::Generated;
    let _: fn(Arc<curves::Network>) -> scene::Source = scene::Source::Network;
    implements!(scene::Source: Display + Value);
    variants!(scene::Fills: Outline, Raise, Sink);
    let _: &[scene::Fills] = scene::Fills::ALL;
    let _: fn(&scene::Fills) -> &'static str = scene::Fills::name;
    implements!(scene::Fills: Copy + Default + Eq + Stored + Text + Value);
    let _ = |(scene::Green::OpenGl | scene::Green::DirectX)| ();
    let _: &[scene::Green] = scene::Green::ALL;
    let _: fn(&scene::Green) -> &'static str = scene::Green::name;
    implements!(scene::Green: Copy + Default + Eq + Stored + Text + Value);
    let _: fn(PathBuf) -> scene::Model = scene::Model::File;
    variants!(scene::Model: Plane, Sphere, Cylinder, Torus, Plate);
    let _: &[scene::Model] = scene::Model::ALL;
    let _: fn(&scene::Model) -> &'static str = scene::Model::name;
    implements!(scene::Model: Default + Eq + Stored + Text + Value);
    variants!(scene::Projection: Auto, Planar, Cylindrical, Spherical);
    let _: &[scene::Projection] = scene::Projection::ALL;
    let _: fn(&scene::Projection) -> &'static str = scene::Projection::name;
    implements!(scene::Projection: Copy + Default + Eq + Stored + Text + Value);
    variants!(scene::View: Lit, Normal, Distance, Gradient, Cells);
    let _: &[scene::View] = scene::View::ALL;
    let _: fn(&scene::View) -> &'static str = scene::View::name;
    implements!(scene::View: Copy + Default + Eq + Hash + Stored + Text + Value);
    fields!(scene::Scene { source: scene::Source, import: import::Options, edits: scene::Edits, profile: Profile, width: scene::Length, depth: Option<scene::Length>, core: Option<scene::Length>, fills: scene::Fills, base_normal: Option<PathBuf>, base_green: scene::Green, grain: Option<scene::Grain>, method: Method, grid: u32, reach: Option<scene::Length>, tile: bool, tolerance_degrees: f64, smoothing: u32, antialias: bool, model: scene::Model, projection: scene::Projection, placement: scene::Placement, material: scene::Material, inlay: Option<scene::Length>, darkening: f64, environment: Option<PathBuf>, exposure_stops: f64, tone_map: scene::ToneMap, view: scene::View, camera: scene::Camera, light_degrees: [f64; 2] });
    let _: fn(&Path) -> Result<scene::Scene> = scene::Scene::open;
    let _: fn(&scene::Scene, &Path) -> Result<()> = scene::Scene::save;
    let _: fn(&scene::Scene) -> Vec<PathBuf> = scene::Scene::files;
    let _: fn(scene::Source) -> scene::Scene = scene::Scene::new;
    let _: fn(&Path) -> Result<scene::Scene> = scene::Scene::for_input;
    implements!(scene::Scene: Value);
}

#[rustfmt::skip]
fn shader() {
    variants!(shader::Language: Wgsl, Glsl, Hlsl, Msl);
    let _: &[shader::Language] = shader::Language::ALL;
    let _: fn(&shader::Language) -> &'static str = shader::Language::name;
    implements!(shader::Language: Copy + Default + Eq + Text + Value);
    let _: fn(shader::Language, u8) -> Result<String> = shader::source;
    let _: fn(u32) -> String = shader::wgsl;
}

#[rustfmt::skip]
fn viewer() {
    let _: fn(scene::Engraving, Option<PathBuf>) -> Result<()> = viewer::run;
    let _: fn(scene::Engraving, PathBuf) -> Result<()> = viewer::run_tracing;
}

#[rustfmt::skip]
fn root() {
    fields!(Settings { method: Method, grid: u32, reach_px: f64, tile: bool, areas: bool, tolerance_degrees: f64, smoothing: u32 });
    let _: fn(f64) -> Settings = Settings::new;
    implements!(Settings: Copy + Value);
    let _: fn(&curves::Network, &Settings) -> Result<FeatureMap> = encode;
    all_fields!(Error::Read { name: String, cause: String });
    all_fields!(Error::Write { path: PathBuf, cause: String });
    let _: fn(String) -> Error = Error::Invalid;
    let _: fn(String) -> Error = Error::Device;
    variants!(Error: Cancelled);
    implements!(Error: Auto + Debug + Display + std::error::Error);
    let _: Result<()> = Err(Error::Cancelled);
    variants!(CellKind: Plain, Cut, List);
    implements!(CellKind: Copy + Eq + Value);
    let _: fn(&FeatureMap) -> kurbo::Size = FeatureMap::page;
    let _: fn(&FeatureMap) -> [u32; 2] = FeatureMap::grid;
    let _: fn(&FeatureMap) -> f64 = FeatureMap::reach_px;
    let _: fn(&FeatureMap) -> Statistics = FeatureMap::statistics;
    let _: fn(&FeatureMap, kurbo::Point) -> Option<CellKind> = FeatureMap::cell_kind;
    let _: fn(&FeatureMap) -> usize = FeatureMap::gpu_bytes;
    let _: fn(&FeatureMap) -> Option<String> = FeatureMap::density_warning;
    implements!(FeatureMap: Auto + Clone + Debug);
    variants!(Method: Classic, Linear, Hybrid, Exact, NormalMap);
    let _: &[Method] = Method::ALL;
    let _: fn(&Method) -> &'static str = Method::name;
    implements!(Method: Copy + Default + Eq + Stored + Text + Value);
    fields!(Statistics { plain_cells: usize, cut_cells: usize, list_cells: usize, longest_list: usize, optimised_cells: usize, straightened_arcs: usize, overfull_cells: usize, mending_grid: Option<u32> });
    implements!(Statistics: Copy + Default + Eq + Value);
    let _: fn(Spline) -> Profile = Profile::Custom;
    variants!(Profile: VGroove, UGroove, Ditch, Ridge, Bead, Ogee, Chamfer, Channel, DoubleLine, StitchWelt);
    let _: &[Profile] = Profile::ALL;
    let _: fn(&Profile) -> &'static str = Profile::name;
    let _: fn(&Profile, f64) -> f64 = Profile::height;
    let _: fn(&Profile) -> Vec<ProfilePoint> = Profile::points;
    let _: fn(&Path) -> Result<Profile> = Profile::open;
    let _: fn(&Profile, &Path) -> Result<()> = Profile::save;
    implements!(Profile: Default + Stored + Text + Value);
    all_fields!(ProfilePoint { t: f64, height: f64, corner: bool });
    implements!(ProfilePoint: Copy + Stored + Value);
    implements!(Spline: TryFrom<Vec<ProfilePoint>>);
    implements!(Spline: Stored + Value);
    let _: fn(&Progress) -> Option<f32> = Progress::share;
    let _: fn(&Progress) = Progress::cancel;
    implements!(Progress: Auto + Clone + Debug + Default);
}
