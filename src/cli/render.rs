//! `graver render`

use std::path::PathBuf;

use graver::gpu::{Gpu, Renderer};
use graver::scene::{Model, Scene, View};
use graver::{Error, Result, export};

use super::scene_flags::{PLACE_NOTE, ShownScene};
use super::values::{DeviceChoice, ImageSize};

#[derive(clap::Args)]
pub struct Arguments {
    /// The PNG to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "frames")]
    output: Option<PathBuf>,
    /// The side of a square picture in pixels, or WxH
    #[arg(long, default_value = "1024", allow_hyphen_values = true)]
    size: ImageSize,
    /// Frames to average over each pixel
    #[arg(long, value_name = "N", default_value_t = 1)]
    samples: u32,
    /// Draw the whole frame this many times, wait for each, and report the median time
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// Report as one JSON object
    #[arg(long)]
    json: bool,
    /// Rendering needs an adapter, which may be a software one
    #[arg(long, value_enum, default_value_t)]
    device: DeviceChoice,
    #[command(flatten)]
    scene: ShownScene,
}

pub fn run(arguments: Arguments) -> Result<()> {
    if arguments.device == DeviceChoice::Cpu {
        return Err(Error::Invalid(
            "render needs a graphics adapter; leave out --device cpu, or use graver bake".into(),
        ));
    }
    let size = arguments.size.resolve(|side| [side; 2]);
    let (adjust, lacks_place) =
        (arguments.scene.camera_adjustment(), arguments.scene.placed.leaves_place_open());
    let is_parallax_open = arguments.scene.leaves_parallax_open();
    let engraving =
        super::load_adjusted(arguments.scene.into_scene(false)?, arguments.output.as_deref(), adjust)?;
    if lacks_place {
        super::tell(PLACE_NOTE);
    }
    if is_parallax_open && would_gain_from_parallax(engraving.scene()) {
        super::tell("note: from this close and low the relief looks flat; --parallax on gives it depth");
    }
    let gpu = Gpu::new()?;
    let mut renderer = Renderer::new(&gpu);
    // This first picture also compiles the shaders, so the timed frames do not include that.
    let picture = renderer.picture(&engraving, size, arguments.samples)?;
    let frames = arguments.frames.unwrap_or(arguments.json.into());
    let mut times = (0..frames).map(|_| renderer.time_frame(&engraving, size)).collect::<Result<Vec<_>>>()?;
    arguments.output.iter().try_for_each(|output| export::save_picture(&picture, output))?;

    times.sort();
    let Some(median) = times.get(times.len() / 2) else {
        return Ok(());
    };
    let (frame_ms, adapter) = (median.as_secs_f64() * 1e3, gpu.name());
    if arguments.json {
        return super::report(
            serde_json::json!({ "frame_ms": frame_ms, "frames": frames, "size": size, "adapter": adapter }),
        );
    }
    super::tell(&format!("{frame_ms:.2} ms a frame, the median of {frames}, on {adapter}"));
    Ok(())
}

fn would_gain_from_parallax(scene: &Scene) -> bool {
    let facing: f64 = scene.camera.orbit_degrees.iter().map(|angle| angle.to_radians().cos()).product();
    !scene.parallax
        && scene.view == View::Lit
        && scene.model == Model::Plane
        && scene.camera.zoom >= 4.0
        && (0.0..0.6).contains(&facing)
}
