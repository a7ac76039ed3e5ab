//! Colours (CSS Color 4 and 5), as sRGB. Those outside its gamut are clipped, as in browsers.

use color::{AlphaColor, ColorSpaceTag, DynamicColor, Flags, HueDirection, Missing, Srgb};
use cssparser::Token;

use super::calc::{self, Context};
use super::syntax::{self, Part};

/// `part` as `#rrggbbaa`.
pub(super) fn hex(part: &Part, context: &Context) -> Option<String> {
    let colour = parse(part, context)?.to_alpha_color::<Srgb>().to_rgba8();
    Some(format!("#{:02x}{:02x}{:02x}{:02x}", colour.r, colour.g, colour.b, colour.a))
}

fn parse(part: &Part, context: &Context) -> Option<DynamicColor> {
    let Some((name, arguments)) = part.function() else { return named(part.text, context) };
    let colour = |text| parse(&syntax::only_word(text)?, context);
    match (&*name, &syntax::comma_separated(arguments)[..]) {
        ("light-dark", &[light, dark]) => {
            let (light, dark) = (colour(light)?, colour(dark)?);
            Some(if context.basis().is_dark { dark } else { light })
        }
        ("color-mix", &[method, first, second]) => mix(method, [first, second], context),
        ("color-mix", &[first, second]) => mix("in oklab", [first, second], context),
        ("contrast-color", &[against]) => {
            // Black and white have the same contrast against this luminance.
            named(if colour(against)?.relative_luminance() > 0.179 { "black" } else { "white" }, context)
        }
        _ => by_channels(&name, arguments, context),
    }
}

fn named(name: &str, context: &Context) -> Option<DynamicColor> {
    let colour = match &*name.to_ascii_lowercase() {
        "currentcolor" => context.basis().current_colour,
        "canvas" | "field" | "window" => svgtypes::Color::white(),
        "canvastext" | "fieldtext" | "buttontext" | "windowtext" | "marktext" => svgtypes::Color::black(),
        "buttonface" => svgtypes::Color::new_rgb(239, 239, 239),
        "graytext" => svgtypes::Color::gray(),
        "linktext" => svgtypes::Color::new_rgb(0, 0, 238),
        other => return color::parse_color(other).ok(),
    };
    Some(DynamicColor::from_alpha_color(AlphaColor::from_rgba8(
        colour.red,
        colour.green,
        colour.blue,
        colour.alpha,
    )))
}

fn space(name: &str) -> Option<ColorSpaceTag> {
    match name {
        "rgb" | "rgba" => Some(ColorSpaceTag::Srgb),
        "hsl" | "hsla" => Some(ColorSpaceTag::Hsl),
        "hwb" => Some(ColorSpaceTag::Hwb),
        "rec2020" => Some(ColorSpaceTag::Rec2020),
        _ => name.parse().ok(),
    }
}

/// The keyword of each channel, and what 100% of it is.
fn channels(function: &str, space: ColorSpaceTag) -> Option<[(&'static str, f64); 4]> {
    let [first, second, third] = match (function, space) {
        ("rgb" | "rgba", _) => [("r", 255.0), ("g", 255.0), ("b", 255.0)],
        ("hsl" | "hsla", _) => [("h", 360.0), ("s", 100.0), ("l", 100.0)],
        ("hwb", _) => [("h", 360.0), ("w", 100.0), ("b", 100.0)],
        ("lab", _) => [("l", 100.0), ("a", 125.0), ("b", 125.0)],
        ("lch", _) => [("l", 100.0), ("c", 150.0), ("h", 360.0)],
        ("oklab", _) => [("l", 1.0), ("a", 0.4), ("b", 0.4)],
        ("oklch", _) => [("l", 1.0), ("c", 0.4), ("h", 360.0)],
        ("color", ColorSpaceTag::XyzD50 | ColorSpaceTag::XyzD65) => [("x", 1.0), ("y", 1.0), ("z", 1.0)],
        ("color", _) => [("r", 1.0), ("g", 1.0), ("b", 1.0)],
        _ => return None,
    };
    Some([first, second, third, ("alpha", 1.0)])
}

/// `rgb()`, `oklch()`, `color()` and the like, also relative to a colour that follows `from`.
fn by_channels(function: &str, arguments: &str, context: &Context) -> Option<DynamicColor> {
    let mut words = syntax::words(arguments);
    words.retain(|word| !matches!(word.token, Token::Comma | Token::Delim('/')));
    let (origin, words) = match &words[..] {
        [from, origin, rest @ ..] if from.is_keyword("from") => (Some(parse(origin, context)?), rest),
        all => (None, all),
    };
    let (space, words) = match function {
        "color" => (space(&words.first()?.keyword()?)?, &words[1..]),
        _ => (space(function)?, words),
    };
    let channels = channels(function, space).filter(|_| matches!(words.len(), 3 | 4))?;
    let origin = origin.map(|origin| origin.convert(space).components);
    // The library keeps sRGB from 0 to 1.
    let scale = |index: usize| if channels[index].1 == 255.0 { 255.0 } else { 1.0 };
    let of_origin = |keyword: &str| {
        let index = channels.iter().position(|channel| channel.0 == keyword)?;
        Some(f64::from(origin?[index]) * scale(index))
    };
    let mut components = [0.0, 0.0, 0.0, origin.map_or(1.0, |origin| origin[3])];
    let mut missing = Missing::default();
    for (index, (word, (keyword, full))) in words.iter().zip(channels).enumerate() {
        let units = |unit: &str| match unit {
            "%" => Some(full / 100.0),
            _ => calc::degrees_per(unit).filter(|_| keyword == "h").or_else(|| of_origin(unit)),
        };
        let value = match word.keyword().as_deref() {
            Some("none") => {
                missing.insert(index);
                0.0
            }
            Some(keyword) => of_origin(keyword)?,
            None => calc::number(word, &units)?,
        };
        let is_bounded = matches!(keyword, "l" | "s" | "alpha") || full == 255.0;
        let value = match keyword {
            "h" => value.rem_euclid(360.0),
            "c" => value.max(0.0),
            _ if is_bounded => value.clamp(0.0, full),
            _ => value,
        };
        components[index] = (value / scale(index)) as f32;
    }
    Some(DynamicColor { cs: space, flags: Flags::from_missing(missing), components })
}

fn mix(method: &str, ingredients: [&str; 2], context: &Context) -> Option<DynamicColor> {
    let method: Vec<String> = syntax::words(method).iter().map(Part::keyword).collect::<Option<_>>()?;
    let (name, direction) = match method.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["in", name] | ["in", name, "shorter", "hue"] => (name, HueDirection::Shorter),
        ["in", name, "longer", "hue"] => (name, HueDirection::Longer),
        ["in", name, "increasing", "hue"] => (name, HueDirection::Increasing),
        ["in", name, "decreasing", "hue"] => (name, HueDirection::Decreasing),
        _ => return None,
    };
    let ingredient = |text| match &syntax::words(text)[..] {
        [colour] => Some((parse(colour, context)?, None)),
        [first, second] => {
            let (colour, share) = match calc::fraction(first) {
                Some(share) => (second, share),
                None => (first, calc::fraction(second)?),
            };
            (0.0..=1.0).contains(&share).then_some((parse(colour, context)?, Some(share as f32)))
        }
        _ => None,
    };
    let ((first, first_share), (second, second_share)) =
        (ingredient(ingredients[0])?, ingredient(ingredients[1])?);
    let first_share = first_share.unwrap_or(1.0 - second_share.unwrap_or(0.5));
    let second_share = second_share.unwrap_or(1.0 - first_share);
    let total = Some(first_share + second_share).filter(|&total| total > 0.0)?;
    let mixed = first.interpolate(second, space(name)?, direction).eval(second_share / total);
    Some(mixed.multiply_alpha(total.min(1.0)))
}
