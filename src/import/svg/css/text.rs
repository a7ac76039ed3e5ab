//! What usvg must be told of a text's style in other words.

use super::computed::{Computed, Inherited};
use crate::import::fonts::Fonts;

/// Takes the place of a character that no font has, so that lists of positions still line up.
const ZERO_WIDTH_SPACE: char = '\u{200B}';

pub(super) fn is_right_to_left(inherited: &Inherited) -> bool {
    inherited.get("direction") == Some("rtl")
}

/// Adapts the values of a `text` element or of one within it.
pub(super) fn adapt(computed: &mut Computed, inherited: &Inherited, fonts: &Fonts) {
    let anchor = match (inherited.get("text-anchor").unwrap_or("start"), is_right_to_left(inherited)) {
        ("start", true) => "end",
        ("end", true) => "start",
        (anchor, _) => anchor,
    };
    computed.set("text-anchor", anchor);
    if matches!(computed.get("white-space"), Some("pre" | "pre-wrap" | "break-spaces")) {
        computed.set("xml:space", "preserve");
    }

    let is_italic = inherited.get("font-style") == Some("italic");
    let traits = fonts.traits(inherited.get("font-family").unwrap_or("serif"), is_italic);
    // Of two settings for an axis the later holds.
    let own_settings = inherited.get("font-variation-settings").filter(|&settings| settings != "normal");
    computed.set("font-variation-settings", &(traits.variation_settings + own_settings.unwrap_or_default()));
    if traits.is_single_line && inherited.get("stroke").is_none_or(|stroke| stroke == "none") {
        // usvg drops text whose bounds have no area, such as a single-line I.
        computed.set("stroke", "transparent");
    }
}

/// `text` without the characters that would be set as boxes.
pub(super) fn drawable(text: &str, fonts: &Fonts) -> String {
    text.chars().map(|c| if fonts.can_set(c) { c } else { ZERO_WIDTH_SPACE }).collect()
}
