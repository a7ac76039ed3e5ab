//! The colour of an entity or a layer.

use super::records::Record;
use crate::Colour;

const BY_BLOCK: u32 = 0;
const BY_LAYER: u32 = 256;
/// Index 7, which is white only on a dark screen.
pub(super) const DEFAULT: Colour = Colour([0; 3]);

/// `block` is the colour of the entity that places this one.
pub(super) fn of(record: &Record, layer: Option<&Record>, block: Colour) -> Colour {
    if let Some(packed) = record.all(420).next() {
        let [_, red, green, blue] = (packed as i64 as u32).to_be_bytes();
        return Colour([red, green, blue]);
    }
    // A layer that is switched off has a negative index.
    match record.number_or(62, BY_LAYER.into()).abs() as u32 {
        BY_BLOCK => block,
        index @ 1..BY_LAYER => indexed(index),
        _ => layer.map_or(DEFAULT, |layer| of(layer, None, DEFAULT)),
    }
}

/// The AutoCAD Color Index: nine named colours, 24 hues in five shades, each full and pale, and six greys.
fn indexed(index: u32) -> Colour {
    let of_hue = |sixths: f64, value: f64, floor: f64| {
        let channel = |offset: f64| (((sixths + offset) % 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0);
        Colour([0.0, 4.0, 2.0].map(|offset| (value * (floor + (1.0 - floor) * channel(offset))) as u8))
    };
    match index {
        1..=6 => of_hue((index - 1).into(), 255.0, 0.0),
        8 | 9 => Colour([[128; 3], [192; 3]][index as usize - 8]),
        10..250 => {
            let value = [255.0, 204.0, 153.0, 127.0, 76.0][index as usize % 10 / 2];
            of_hue(f64::from(index / 10 - 1) / 4.0, value, 0.5 * f64::from(index % 2))
        }
        250..256 => Colour([[51, 91, 132, 173, 214, 255][index as usize - 250]; 3]),
        _ => DEFAULT,
    }
}
