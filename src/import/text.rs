//! Sets a string as filled outlines, through the same shaping as text in an SVG.

use super::fonts::Fonts;
use super::{Outcome, Warnings, svg};
use crate::curves::Artwork;

const FONT_SIZE_PX: f64 = 100.0;
const LINE_PITCH_PX: f64 = 1.25 * FONT_SIZE_PX;
/// Some pages of prose; glyph positions lose precision on longer lines.
const MAX_CHARACTERS: usize = 20_000;
const BLANK: &str = "it has nothing to draw; give at least one visible character";

pub(super) fn set(text: &str, fonts: &Fonts, warnings: &mut Warnings) -> Outcome<Artwork> {
    if text.chars().count() > MAX_CHARACTERS {
        return Err(format!("it passes the limit of {MAX_CHARACTERS} characters; shorten it"));
    }
    let mut markup = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1' xml:space='preserve' \
         font-family='sans-serif' font-size='{FONT_SIZE_PX}' text-anchor='middle'>"
    );
    for (row, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let is_drawable = |&c: &char| c == '\t' || !(c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
        let escaped: String =
            line.chars().filter(is_drawable).map(|c| format!("&#{};", u32::from(c))).collect();
        // The isolate makes a line run in the direction of its first letter.
        let line = if line.is_ascii() { escaped } else { format!("&#x2068;{escaped}&#x2069;") };
        markup += &format!("<text y='{}'>{line}</text>", row as f64 * LINE_PITCH_PX);
    }
    svg::read_lettering(&(markup + "</svg>"), fonts, warnings)?.ok_or_else(|| BLANK.into())
}
