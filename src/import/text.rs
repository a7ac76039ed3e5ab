//! Sets a string as filled outlines, through the same shaping as text in an SVG.

use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

use super::fonts::{self, Fonts};
use super::svg;
use crate::Progress;
use crate::base::message::{Outcome, Warnings};
use crate::curves::Artwork;

pub(crate) const FONT_SIZE_PX: f64 = 100.0;
const LINE_PITCH_PX: f64 = 1.25 * FONT_SIZE_PX;
/// Some pages of prose; glyph positions lose precision on longer lines.
const MAX_CHARACTERS: usize = 20_000;
const BLANK: &str = "it has nothing to draw; give at least one visible character";
const OTHER_FONT: &str = "give a font that has its characters";

const RIGHT_TO_LEFT_MARK: char = '\u{200F}';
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
    let needs_fallback = fonts.fallback_test();
    let mut elements = String::new();
    for (row, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let is_drawable = |&c: &char| !(c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
        let line: String = line.replace('\t', " ").chars().filter(is_drawable).collect();
        let y = row as f64 * LINE_PITCH_PX;
        let whole =
            format!("<text y='{y}' text-anchor='middle'>{}</text>", escaped(&isolate_scripts(line.clone())));
        let measure = |element: &str| svg::measure_line(&document(element), fonts, progress);
        // usvg sets a whole line in the fallback font if it can, and else may leave boxes.
        if line.chars().any(&needs_fallback) && (fonts.has_choice() || measure(&whole)?.has_boxes) {
            let span = |run: &String| format!("<tspan y='{y}'>{}</tspan>", escaped(run));
            let spans: String = runs(&line, &needs_fallback).iter().map(span).collect();
            let width_px = measure(&format!("<text>{spans}</text>"))?.width_px;
            elements += &format!("<text x='{}'>{spans}</text>", -width_px / 2.0);
        } else {
            elements += &whole;
        }
    }
    let artwork = svg::read_lettering(&document(&elements), fonts, warnings, progress)?;
    artwork.ok_or_else(|| if warnings.0.is_empty() { BLANK.into() } else { warnings.no_curves(OTHER_FONT) })
}

fn document(elements: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1' xml:space='preserve' \
         font-family='sans-serif' font-size='{FONT_SIZE_PX}'>{elements}</svg>"
    )
}

fn escaped(text: &str) -> String {
    text.chars().map(|c| format!("&#{};", u32::from(c))).collect()
}

/// The pieces of `line` from left to right, each of one direction and script, and for one font.
fn runs(line: &str, needs_fallback: impl Fn(char) -> bool) -> Vec<String> {
    let bidi = ParagraphBidiInfo::new(line, None);
    let (levels, ranges) = bidi.visual_runs(0..line.len());
    let mut runs = Vec::new();
    for range in ranges {
        let is_right_to_left = levels[range.start].is_rtl();
        let mut pieces: Vec<String> = Vec::new();
        let (mut is_fallback, mut script) = (false, None);
        for character in line[range].chars() {
            let own_script = Some(character.script()).filter(|script| !matches!(script, Script::Common));
            let is_attached = own_script == Some(Script::Inherited) || fonts::is_invisible(character);
            let changes_script = own_script.zip(script).is_some_and(|(own, before)| own != before);
            if pieces.is_empty()
                || (!is_attached && (changes_script || needs_fallback(character) != is_fallback))
            {
                pieces.push(if is_right_to_left { RIGHT_TO_LEFT_MARK.into() } else { String::new() });
                (is_fallback, script) = (needs_fallback(character), None);
            }
            script = own_script.filter(|_| !is_attached).or(script);
            pieces.last_mut().into_iter().for_each(|piece| piece.push(character));
        }
        if is_right_to_left {
            // Between two marks, punctuation runs right to left too.
            pieces.iter_mut().for_each(|piece| piece.push(RIGHT_TO_LEFT_MARK));
            pieces.reverse();
        }
        runs.extend(pieces);
    }
    runs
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
