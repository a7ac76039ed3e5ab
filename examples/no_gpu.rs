//! From a drawing to a feature map and a normal map, with no graphics device.
//!
//! `cargo run --no-default-features --example no_gpu -- assets/star.svg`

use std::path::{Path, PathBuf};

use graver::export::{Bake, BakedMap, Device, Export};
use graver::scene::{Engraving, Length, Scene};
use graver::{Profile, Progress};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let drawing = PathBuf::from(std::env::args_os().nth(1).ok_or("name a drawing")?);
    let mut scene = Scene::for_input(&drawing)?;
    (scene.profile, scene.width) = (Profile::UGroove, Length::percent(0.8));
    let engraving = Engraving::new(scene)?;

    let (device, progress) = (Device::Cpu, Progress::default());
    Export::default().save(&engraving, &device, Path::new("engraving.gvm"), &progress)?;
    let normals = Bake::new(BakedMap::Normal, engraving.network().page().to_rect(), 1024);
    normals.save(&engraving, &device, Path::new("normal.png"), &progress)?;
    println!("Wrote engraving.gvm ({} bytes on a GPU) and normal.png", engraving.map().gpu_bytes());
    Ok(())
}
