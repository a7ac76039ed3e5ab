//! `graver bake`

use std::path::PathBuf;

use graver::Result;
use graver::export::{Bake, BakedMap, Device};
use graver::gpu::Gpu;
use graver::kurbo::Rect;
use graver::scene::Green;

use super::scene_flags::CutScene;
use super::values::{DeviceChoice, ImageSize, list};

#[derive(clap::Args)]
pub struct Arguments {
    /// The PNG to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// normal, height, distance or inside
    #[arg(long, value_name = "NAME", default_value_t)]
    map: BakedMap,
    /// The longer side in pixels, or WxH
    #[arg(long, default_value = "2048", allow_hyphen_values = true)]
    size: ImageSize,
    /// The part of the page to bake, in px [default: all of it]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = list::<f64, 4>, allow_hyphen_values = true)]
    region: Option<[f64; 4]>,
    /// 1 evaluates pixel centres; more average over the pixel
    #[arg(long, value_name = "N", default_value_t = 1)]
    samples: u32,
    /// Bits a channel
    #[arg(long, value_parser = ["8", "16"], default_value = "16")]
    bits: String,
    /// Which way a normal map's green points: opengl (up) or directx (down)
    #[arg(long, value_name = "WAY", default_value_t)]
    green: Green,
    /// gpu is any adapter, a software one too; cpu needs none; auto takes an adapter if there is one
    #[arg(long, value_enum, default_value_t)]
    device: DeviceChoice,
    #[command(flatten)]
    scene: CutScene,
}

pub fn run(arguments: Arguments) -> Result<()> {
    arguments.scene.require_source()?;
    let engraving = super::load(arguments.scene.into_scene()?, Some(&arguments.output))?;
    let page = engraving.network().page().to_rect();
    let region = arguments.region.map_or(page, |[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1));
    let mut bake = Bake::new(arguments.map, region, 1);
    bake.size = match arguments.size {
        ImageSize::LongerSide(side) => Bake::new(arguments.map, region, side).size,
        ImageSize::Exact(size) => size,
    };
    (bake.samples, bake.green, bake.sixteen_bits) =
        (arguments.samples, arguments.green, arguments.bits == "16");
    let device = match arguments.device {
        DeviceChoice::Auto => Gpu::new().map_or(Device::Cpu, Device::Gpu),
        DeviceChoice::Gpu => Device::Gpu(Gpu::new()?),
        DeviceChoice::Cpu => Device::Cpu,
    };
    super::progress::with_bar("Baking", |_| bake.save(&engraving, &device, &arguments.output))
}
