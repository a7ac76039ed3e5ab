//! The types of number in binary model files.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

impl Scalar {
    pub fn size_bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The little-endian number at the start of `bytes`, if they are long enough.
    pub fn read(self, bytes: &[u8]) -> Option<f64> {
        Some(match self {
            Self::I8 => i8::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::U8 => (*bytes.first()?).into(),
            Self::I16 => i16::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::U16 => u16::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::I32 => i32::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::U32 => u32::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::F32 => f32::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::F64 => f64::from_le_bytes(*bytes.first_chunk()?),
        })
    }

    /// Appends a number that this type can hold, little-endian.
    pub fn write(self, value: f64, bytes: &mut Vec<u8>) {
        match self {
            Self::F32 => bytes.extend((value as f32).to_le_bytes()),
            Self::F64 => bytes.extend(value.to_le_bytes()),
            _ => bytes.extend(&(value.round() as i64).to_le_bytes()[..self.size_bytes()]),
        }
    }
}

/// A number as C libraries print it, in any locale.
pub(super) fn parse_number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        // Windows writes 1.#QNAN and -nan(ind).
        let is_nan = word.contains(".#") || word.contains("nan(");
        if is_nan { Some(f64::NAN) } else { word.replace(',', ".").parse().ok() }
    })
}
