//! Breaks formatted words into lines and places them, with y up from the first baseline.

use kurbo::{Affine, BezPath, Rect, Shape};
use unicode_script::{Script, UnicodeScript};

use super::markup::{Alignment, Format, Item, Token, is_ideograph};
use super::shaper::Shaper;
use crate::base::message::Outcome;

/// These are in cap heights. The lines under, through and over letters.
const RULE_HEIGHTS: [f64; 3] = [-0.2, 0.5, 1.2];
const RULE_THICKNESS: f64 = 0.07;
const TAB_PITCH: f64 = 4.0;
/// The halves of a stack are usually 0.7 of the text around them, so this is the middle of that text.
const STACK_MIDDLE: f64 = 0.7;
const STACK_GAP: f64 = 0.25;
/// A column is often exactly as wide as its text, which was measured with other rounding.
const WIDTH_SLACK: f64 = 1.005;

#[derive(Default)]
pub(super) struct Column {
    /// Lines wrap at this, if there is one.
    pub width: Option<f64>,
    /// From one baseline to the next, in cap heights.
    pub pitch: f64,
    /// Whether those are of the entity's text, and not of each line's tallest.
    pub has_exact_pitch: bool,
    pub text_height: f64,
}

pub(super) struct Layout {
    pub words: Vec<BezPath>,
    /// Of the column, or else of the longest line.
    pub width: f64,
    /// Of the first line's capitals.
    pub top: f64,
    pub last_baseline: f64,
}

/// An item with its outlines, which start at x = 0.
struct Measured<'a> {
    item: &'a Item,
    outlines: Vec<BezPath>,
    advance: f64,
}

struct Line<'a> {
    items: Vec<Measured<'a>>,
    format: &'a Format,
    /// The indents.
    left: f64,
    right: f64,
    is_wrapped: bool,
}

pub(super) fn set(items: &[Item], column: &Column, shaper: &mut Shaper) -> Outcome<Layout> {
    let mut lines = Vec::new();
    for paragraph in items.split_inclusive(|item| item.token == Token::End) {
        wrap(paragraph, column, shaper, &mut lines)?;
    }
    let longest = lines.iter().map(|line| line.left + advance(&line.items) + line.right).fold(0.0, f64::max);
    let mut layout =
        Layout { words: Vec::new(), width: column.width.unwrap_or(longest), top: 0.0, last_baseline: 0.0 };
    for (row, line) in lines.into_iter().enumerate() {
        let heights = line.items.iter().map(Measured::height);
        let height = heights.reduce(f64::max).unwrap_or(line.format.height);
        if row == 0 {
            layout.top = height;
        } else {
            layout.last_baseline -=
                column.pitch * if column.has_exact_pitch { column.text_height } else { height };
        }
        place(line, height, &mut layout);
    }
    layout.words.retain(|word| !word.elements().is_empty());
    Ok(layout)
}

fn advance(items: &[Measured]) -> f64 {
    items.iter().map(|item| item.advance).sum()
}

/// Adds the lines of a `paragraph`. A word that is wider than the column overflows it.
fn wrap<'a>(
    paragraph: &'a [Item],
    column: &Column,
    shaper: &mut Shaper,
    lines: &mut Vec<Line<'a>>,
) -> Outcome<()> {
    let format = &*paragraph[0].format;
    let [first, left, right] = format.indents.map(|indent| indent * column.text_height);
    let new_line = |left: f64| Line { items: Vec::new(), format, left, right, is_wrapped: false };
    let (mut line, mut x, mut has_word) = (new_line(left + first), left + first, false);
    let is_blank = |item: &Item| matches!(item.token, Token::Space | Token::Tab | Token::End);
    let is_unbreakable = |before: &Item, next: &Item| {
        !is_blank(before)
            && !is_blank(next)
            && !matches!(&next.token, Token::Word(word) if word.starts_with(is_ideograph))
    };
    let mut finish = |mut line: Line<'a>| {
        line.items.truncate(line.items.iter().rposition(|it| !is_blank(it.item)).map_or(0, |last| last + 1));
        lines.push(line);
    };
    for unit in paragraph.chunk_by(is_unbreakable) {
        let mut measured = unit.iter().map(|item| measure(item, shaper)).collect::<Outcome<Vec<_>>>()?;
        if unit[0].token == Token::Tab {
            // A hanging indent is the first stop.
            let pitch = TAB_PITCH * unit[0].format.height;
            measured[0].advance = if x < left { left - x } else { pitch - x.rem_euclid(pitch) };
        }
        let overflows =
            column.width.is_some_and(|width| x + advance(&measured) + right > WIDTH_SLACK * width);
        if overflows && has_word && !is_blank(&unit[0]) {
            finish(Line { is_wrapped: true, ..std::mem::replace(&mut line, new_line(left)) });
            x = left;
        }
        has_word |= !is_blank(&unit[0]);
        x += advance(&measured);
        line.items.extend(measured);
    }
    finish(line);
    Ok(())
}

fn measure<'a>(item: &'a Item, shaper: &mut Shaper) -> Outcome<Measured<'a>> {
    let Format { font, height, width_factor, slant_degrees, tracking, .. } = &*item.format;
    let (outlines, advance) = match &item.token {
        Token::Word(text) => {
            let word = shaper.word(font, text)?;
            (vec![word.outline.clone()], word.advance * tracking)
        }
        Token::Space | Token::FixedSpace => (Vec::new(), shaper.space(font)? * tracking),
        Token::Tab | Token::End => (Vec::new(), 0.0),
        Token::Stack { upper, lower, divider } => {
            let (upper, lower) = (shaper.word(font, upper)?, shaper.word(font, lower)?);
            let width = upper.advance.max(lower.advance);
            let (over, under) = (STACK_MIDDLE + STACK_GAP, STACK_MIDDLE - STACK_GAP - 1.0);
            let at = |x: f64, y: f64, outline: &BezPath| Affine::translate((x, y)) * outline;
            match divider {
                '^' => (vec![at(0.0, over, &upper.outline), at(0.0, under, &lower.outline)], width),
                '/' => {
                    let [upper, lower] = [(upper, over), (lower, under)]
                        .map(|(it, y)| at((width - it.advance) / 2.0, y, &it.outline));
                    (vec![upper, lower, rule(0.0, width, STACK_MIDDLE, 1.0)], width)
                }
                _ => {
                    let slash = shaper.word(font, "/")?;
                    let x = upper.advance + 2.0 * STACK_MIDDLE * slash.advance;
                    let slash = at(upper.advance, 0.0, &(Affine::scale(2.0 * STACK_MIDDLE) * &slash.outline));
                    (
                        vec![at(0.0, STACK_MIDDLE, &upper.outline), slash, at(x, -STACK_GAP, &lower.outline)],
                        x + lower.advance,
                    )
                }
            }
        }
    };
    shaper.spend(1.0 + outlines.iter().map(|outline| outline.elements().len()).sum::<usize>() as f64)?;
    // CAD programs allow no more slant than this.
    let slant = ((slant_degrees + 90.0).rem_euclid(180.0) - 90.0).clamp(-85.0, 85.0).to_radians().tan();
    let sized = Affine::new([height * width_factor, 0.0, height * slant, *height, 0.0, 0.0]);
    let outlines = outlines.into_iter().map(|outline| sized * outline).collect();
    Ok(Measured { item, outlines, advance: advance * height * width_factor })
}

impl Measured<'_> {
    fn height(&self) -> f64 {
        self.item.format.height
    }

    /// `None` for digits, punctuation and spaces.
    fn is_right_to_left(&self) -> Option<bool> {
        let Token::Word(word) = &self.item.token else { return None };
        let script = word.chars().find(|character| character.is_alphabetic())?.script();
        Some(matches!(
            script,
            Script::Arabic | Script::Hebrew | Script::Syriac | Script::Thaana | Script::Nko
        ))
    }
}

/// A line from `x0` to `x1` for letters of `height`.
fn rule(x0: f64, x1: f64, y: f64, height: f64) -> BezPath {
    Rect::new(x0, y, x1, y).inflate(0.0, RULE_THICKNESS * height / 2.0).to_path(0.0)
}

/// Adds `line`, whose tallest letters have `height`, on the layout's last baseline.
fn place(mut line: Line, height: f64, layout: &mut Layout) {
    // Words are shaped one by one, so those of a right-to-left phrase are put in order here.
    for phrase in line.items.split_mut(|item| item.is_right_to_left() == Some(false)) {
        let is_word = |item: &Measured| item.is_right_to_left().is_some();
        if let Some((first, last)) = phrase.iter().position(is_word).zip(phrase.iter().rposition(is_word)) {
            phrase[first..=last].reverse();
        }
    }
    let spare = layout.width - line.left - line.right - advance(&line.items);
    let spaces = line.items.iter().filter(|it| it.item.token == Token::Space).count();
    let (shift, stretch) = match line.format.alignment {
        Alignment::Centre => (spare / 2.0, 0.0),
        Alignment::Right => (spare, 0.0),
        Alignment::Justified if line.is_wrapped && spaces > 0 => (0.0, spare / spaces as f64),
        Alignment::Left | Alignment::Justified => (0.0, 0.0),
    };
    let (mut x, mut rules) = (line.left + shift, BezPath::new());
    for Measured { item, outlines, advance } in line.items {
        let Format { height: own_height, rise, rules: has_rules, .. } = *item.format;
        let extent = if matches!(item.token, Token::Stack { .. }) { 2.0 * STACK_MIDDLE } else { 1.0 };
        let y = layout.last_baseline + rise * (height - extent * own_height);
        let end = x + advance + if item.token == Token::Space { stretch } else { 0.0 };
        layout.words.extend(outlines.into_iter().map(|outline| Affine::translate((x, y)) * outline));
        for (share, _) in RULE_HEIGHTS.into_iter().zip(has_rules).filter(|&(_, is_on)| is_on) {
            rules.extend(rule(x, end, y + share * own_height, own_height));
        }
        x = end;
    }
    layout.words.push(rules);
}
