//! Sets a string as filled outlines, through the same shaping as text in an SVG.

use unicode_script::{Script, UnicodeScript};

use super::fonts::Fonts;
use super::svg;
use crate::Progress;
use crate::base::message::{Outcome, Warnings};
use crate::curves::Artwork;

const FONT_SIZE_PX: f64 = 100.0;
const LINE_PITCH_PX: f64 = 1.25 * FONT_SIZE_PX;
/// Some pages of prose; glyph positions lose precision on longer lines.
const MAX_CHARACTERS: usize = 20_000;
const BLANK: &str = "it has nothing to draw; give at least one visible character";

const BEGIN_ISOLATE: char = '\u{2068}';
const END_ISOLATE: char = '\u{2069}';

pub(super) fn set(
    text: &str,
    fonts: &Fonts,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Outcome<Artwork> {
    if text.chars().count() > MAX_CHARACTERS {
        return Err(format!("it passes the limit of {MAX_CHARACTERS} characters; shorten it"));
    }
    let mut markup = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1' xml:space='preserve' \
         font-family='sans-serif' font-size='{FONT_SIZE_PX}' text-anchor='middle'>"
    );
    for (row, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let is_drawable = |&c: &char| c == '\t' || !(c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
        let line = isolate_scripts(line.chars().filter(is_drawable).collect());
        let line: String = line.chars().map(|c| format!("&#{};", u32::from(c))).collect();
        markup += &format!("<text y='{}'>{line}</text>", row as f64 * LINE_PITCH_PX);
    }
    svg::read_lettering(&(markup + "</svg>"), fonts, warnings, progress)?.ok_or_else(|| BLANK.into())
}

/// usvg runs every line left to right and shapes each stretch of one direction by the rules of its
/// first script. Isolates give the line its first letter's direction, and each script its own rules.
fn isolate_scripts(line: String) -> String {
    if line.is_ascii() {
        return line;
    }
    let letters = line.char_indices().map(|(at, c)| (at..at + c.len_utf8(), c.script()));
    let letters: Vec<_> =
        letters.filter(|(_, script)| !matches!(script, Script::Common | Script::Unknown)).collect();
    let (mut isolated, mut copied) = (String::from(BEGIN_ISOLATE), 0);
    let mut script = letters.first().map(|letter| letter.1);
    let continues =
        |_: &_, (_, next): &(_, Script)| *next == Script::Inherited || script.replace(*next) == Some(*next);
    for run in letters.chunk_by(continues).filter(|run| run[0].1 != letters[0].1) {
        let (start, end) = (run[0].0.start, run[run.len() - 1].0.end);
        isolated += &format!("{}{BEGIN_ISOLATE}{}{END_ISOLATE}", &line[copied..start], &line[start..end]);
        copied = end;
    }
    format!("{isolated}{}{END_ISOLATE}", &line[copied..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_later_script_is_isolated_with_its_marks() {
        let isolated = isolate_scripts("ab, же\u{301} ж! cd".into());
        assert_eq!(isolated.replace(BEGIN_ISOLATE, "[").replace(END_ISOLATE, "]"), "[ab, [же\u{301} ж]! cd]");
    }
}
