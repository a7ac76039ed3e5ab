//! The decoder as a shader include for Godot 4, whose language is a stricter GLSL ES.

use super::embedded::Embedded;
use super::text::renamed;

const HEADER: &str = "\
// Graver's decoder for Godot, from `graver shader --lang godot`. Do not edit it.
//
// Defining GRAVER_NO_X before the #include turns off the switch GRAVER_X, and GRAVER_USE_X turns on one that is off.
";
const BINDINGS: &str = include_str!("../../shaders/bindings.gdshaderinc");

pub(super) fn include(decoder: &Embedded) -> String {
    let Embedded { declarations, on_page, functions, .. } = decoder;
    let body = renamed(&format!("{on_page}\n{functions}"), |word| match word {
        // A uniform cannot be a struct.
        "graver_params" => Some("graver_load_params()".into()),
        _ => None,
    });
    let text = format!("{HEADER}\n{declarations}\n{BINDINGS}\n{}\n", body.trim_end());
    let text = text.replace("mat2x2", "mat2").replace("mat3x3", "mat3");
    with_exact_numbers(&with_signed_shifts(&text))
}

/// Godot shifts a signed integer only by another. The decoder shifts no unsigned vector by a vector.
fn with_signed_shifts(text: &str) -> String {
    let mut pieces = text.split(" >> ");
    let mut shifted = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let of_vector = piece.strip_prefix("uvec2(").and_then(|rest| rest.split_once("u)"));
        let of_scalar = piece.split_once('u').filter(|_| ends_with_cast_to_int(&shifted));
        shifted += " >> ";
        shifted += &of_vector.or(of_scalar).map_or(piece.into(), |(count, rest)| format!("{count}{rest}"));
    }
    shifted
}

fn ends_with_cast_to_int(text: &str) -> bool {
    let mut depth = 0;
    let opening = text.rfind(|letter| {
        depth += i32::from(letter == ')') - i32::from(letter == '(');
        depth == 0
    });
    opening.is_some_and(|at| text[..at].ends_with("(int"))
}

/// Godot writes a number back with too few decimals for a small one, which so becomes zero.
fn with_exact_numbers(text: &str) -> String {
    let is_gap = |letter: char| !letter.is_ascii_alphanumeric() && !"._-".contains(letter);
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(is_gap);
        match word.parse::<f32>().ok().filter(|_| word.contains("e-")) {
            Some(number) => format!("uintBitsToFloat({}u){}", number.to_bits(), &piece[word.len()..]),
            None => piece.into(),
        }
    };
    text.split_inclusive(is_gap).map(piece).collect()
}
