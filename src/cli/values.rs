//! The forms that flag values take.

use std::path::Path;
use std::str::FromStr;

use graver::export::{BakedMap, Device};
use graver::gpu::Gpu;
use graver::scene::{Length, Model};

/// `N` or `WxH`, in pixels.
#[derive(Clone, Copy)]
pub enum ImageSize {
    LongerSide(u32),
    Exact([u32; 2]),
}

impl FromStr for ImageSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let size = match text.split_once(['x', 'X', '×']) {
            Some((width, height)) => {
                width.trim().parse().and_then(|width| Ok(Self::Exact([width, height.trim().parse()?])))
            }
            None => text.trim().parse().map(Self::LongerSide),
        };
        size.map_err(|_| "give whole pixels, as in 1024 or 1920x1080".to_owned())
    }
}

/// `N` values with commas between them.
pub fn list<T: FromStr, const N: usize>(text: &str) -> Result<[T; N], String> {
    let values: Option<Vec<T>> = text.split(',').map(|value| value.trim().parse().ok()).collect();
    values
        .and_then(|values| values.try_into().ok())
        .ok_or_else(|| format!("give {N} numbers with commas between them"))
}

/// A length on a plate. A bare number would be px, where people who print mean millimetres.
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

pub fn on_or_off(text: &str) -> Result<bool, String> {
    match text {
        "on" => Ok(true),
        "off" => Ok(false),
        _ => Err("use on or off".to_owned()),
    }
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
