//! The size of a DXF drawing's unit.

use std::ops::RangeInclusive;

use kurbo::Size;

use super::document::Document;
use crate::Setting;
use crate::base::PX_PER_MM;
use crate::base::message::Warnings;
use crate::import::Unit;

const PX_PER_INCH: f64 = 96.0;
/// The longer side of what people engrave. Libraries write metres unless told otherwise.
const PLAUSIBLE_MM: RangeInclusive<f64> = 1.0..=5000.0;

/// For a drawing whose extents measure `size` in its own units.
pub(super) fn px_per_unit(
    document: &Document,
    chosen: Option<Unit>,
    size: Size,
    warnings: &mut Warnings,
) -> f64 {
    if let Some(unit) = chosen {
        return px_in(unit);
    }
    let named = document.variable("$INSUNITS").and_then(|code| named_unit(code as i32));
    let is_imperial = document.variable("$MEASUREMENT") == Some(0.0);
    let (name, px) =
        named.unwrap_or(if is_imperial { ("inches", PX_PER_INCH) } else { ("millimetres", PX_PER_MM) });
    let length_mm = size.max_side() * px / PX_PER_MM;
    let mut doubt = match named {
        Some(_) if PLAUSIBLE_MM.contains(&length_mm) => return px,
        Some(_) => format!("the drawing names {name} as its unit"),
        None => format!("the drawing names no unit, so it is read in {name}"),
    };
    if !PLAUSIBLE_MM.contains(&length_mm) {
        let (length, unit) = if length_mm > 1000.0 { (length_mm / 1000.0, "m") } else { (length_mm, "mm") };
        let rounded: f64 = format!("{length:.2e}").parse().unwrap_or(length);
        doubt += &format!(", which makes it {rounded} {unit} long");
    }
    warnings.add(format!("{doubt}; if that is wrong, set {}", Setting::Unit));
    px
}

fn px_in(unit: Unit) -> f64 {
    unit.mm() * PX_PER_MM
}

fn metres(count: f64) -> f64 {
    count * 1e3 * PX_PER_MM
}

/// The name and the size in px of a value of `$INSUNITS`.
fn named_unit(code: i32) -> Option<(&'static str, f64)> {
    Some(match code {
        1 => ("inches", px_in(Unit::Inch)),
        2 => ("feet", px_in(Unit::Foot)),
        3 => ("miles", 63_360.0 * PX_PER_INCH),
        4 => ("millimetres", px_in(Unit::Millimetre)),
        5 => ("centimetres", px_in(Unit::Centimetre)),
        6 => ("metres", px_in(Unit::Metre)),
        7 => ("kilometres", metres(1e3)),
        8 => ("microinches", 1e-6 * PX_PER_INCH),
        9 => ("mils", 1e-3 * PX_PER_INCH),
        10 => ("yards", 36.0 * PX_PER_INCH),
        11 => ("angstroms", metres(1e-10)),
        12 => ("nanometres", metres(1e-9)),
        13 => ("micrometres", metres(1e-6)),
        14 => ("decimetres", metres(0.1)),
        15 => ("decametres", metres(10.0)),
        16 => ("hectometres", metres(100.0)),
        21 => ("US survey feet", metres(1200.0 / 3937.0)),
        _ => return None,
    })
}
