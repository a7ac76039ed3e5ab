//! Parsers for the values of flags.

use std::str::FromStr;

/// `N` or `WxH`, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageSize {
    /// `N`
    LongerSide(u32),
    /// `WxH`
    Exact([u32; 2]),
}

impl ImageSize {
    /// The width and height. `from_side` supplies them if only the longer side was given.
    pub fn resolve(self, from_side: impl FnOnce(u32) -> [u32; 2]) -> [u32; 2] {
        match self {
            Self::LongerSide(side) => from_side(side),
            Self::Exact(size) => size,
        }
    }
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

/// `on` or `off`.
pub fn on_or_off(text: &str) -> Result<bool, String> {
    match text {
        "on" => Ok(true),
        "off" => Ok(false),
        _ => Err("use on or off".to_owned()),
    }
}

/// Refuses a setting that is out of range.
pub(crate) fn within(name: &str, value: f64, min: f64, max: f64) -> crate::Result<()> {
    if (min..=max).contains(&value) {
        return Ok(());
    }
    Err(crate::Error::Invalid(format!("the {name} is {value}; give from {min} to {max}")))
}
