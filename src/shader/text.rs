//! Small edits of shader source.

/// `text` with each identifier replaced by what `rename` gives for it, if anything.
pub(super) fn renamed(text: &str, rename: impl Fn(&str) -> Option<String>) -> String {
    let is_gap = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(is_gap);
        rename(word).map_or_else(|| piece.to_owned(), |name| name + &piece[word.len()..])
    };
    text.split_inclusive(is_gap).map(piece).collect()
}

/// The name and the default of the switch that a line of WGSL declares.
pub(super) fn switch(line: &str) -> Option<(&str, bool)> {
    let (name, value) = line.strip_prefix("override ")?.split_once(": bool = ")?;
    Some((name, value == "true;"))
}

/// The shader definition that turns a switch from its default: `GRAVER_NO_FILLS` for `GRAVER_FILLS`, which is on.
pub(super) fn definition(name: &str, is_on: bool) -> String {
    name.replacen("GRAVER_", if is_on { "GRAVER_NO_" } else { "GRAVER_USE_" }, 1)
}
