//! Parsers for the values of flags.

use std::path::Path;

use graver::export::{BakedMap, Device};
pub use graver::generate::command::{ImageSize, list, on_or_off};
use graver::gpu::Gpu;
use graver::scene::{Length, Model};

/// A length on a plate or a model. A bare number is refused: it would be read as px, but people who print mean mm.
pub fn plate_length(text: &str) -> Result<Length, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value > 0.0 => Err(format!("give its unit too, as in {value}mm")),
        _ => text.parse().map_err(|error: graver::Error| error.to_string()),
    }
}

/// A built-in mesh by name, or anything with an extension as a file.
pub fn model(text: &str) -> graver::Result<Model> {
    if text.contains('.') { Ok(Model::File(text.into())) } else { text.parse() }
}

/// A map by name, in either spelling.
pub fn baked_map(text: &str) -> graver::Result<BakedMap> {
    if text.eq_ignore_ascii_case("color") { Ok(BakedMap::Colour) } else { text.parse() }
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// What runs the decoder.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum DeviceChoice {
    #[default]
    Auto,
    Gpu,
    Cpu,
}

impl DeviceChoice {
    pub fn open(self) -> graver::Result<Device> {
        match self {
            Self::Auto => Ok(Gpu::new().map_or(Device::Cpu, Device::Gpu)),
            Self::Gpu => Gpu::new().map(Device::Gpu),
            Self::Cpu => Ok(Device::Cpu),
        }
    }
}
