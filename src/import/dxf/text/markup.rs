//! Reads the escapes of `TEXT` and the inline codes of `MTEXT`, giving words with their formats.

use std::rc::Rc;

use super::font::Font;
use crate::import::dxf::escapes::{escaped_character, first_character};

/// A longer word is shaped in parts, as glyph positions are in single precision.
const MAX_WORD_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alignment {
    Left,
    Centre,
    Right,
    Justified,
}

#[derive(Clone)]
pub(super) struct Format {
    pub font: Rc<Font>,
    /// Of capitals.
    pub height: f64,
    pub width_factor: f64,
    pub slant_degrees: f64,
    /// A factor on the advance of each letter.
    pub tracking: f64,
    /// Whether there is a line under, through and over the letters.
    pub rules: [bool; 3],
    /// Where letters stand in a line of taller ones, from 0 at the bottom to 1 at the top.
    pub rise: f64,
    pub alignment: Alignment,
    /// In the entity's text heights: of the first line beyond the others, on the left and on the right.
    pub indents: [f64; 3],
}

impl Format {
    pub fn new(font: Rc<Font>) -> Self {
        Self {
            font,
            height: 1.0,
            width_factor: 1.0,
            slant_degrees: 0.0,
            tracking: 1.0,
            rules: [false; 3],
            rise: 0.0,
            alignment: Alignment::Left,
            indents: [0.0; 3],
        }
    }
}

#[derive(PartialEq)]
pub(super) enum Token {
    Word(String),
    Space,
    /// A space at which no line breaks.
    FixedSpace,
    Tab,
    /// A fraction (`/` or `#`) or a tolerance (`^`).
    Stack {
        upper: String,
        lower: String,
        divider: char,
    },
    /// The end of a paragraph. The text ends with one.
    End,
}

pub(super) struct Item {
    pub token: Token,
    pub format: Rc<Format>,
}

/// The string of a `TEXT`.
pub(super) fn line(text: &str, format: Format) -> Vec<Item> {
    let mut parser = Parser { rest: text, format: Rc::new(format), items: Vec::new() };
    while !parser.rest.is_empty() {
        if let Some(character) = parser.take_character() {
            parser.push_character(if character.is_control() { ' ' } else { character });
        }
    }
    parser.finish()
}

/// The string of an `MTEXT`.
pub(super) fn paragraphs(text: &str, format: Format) -> Vec<Item> {
    let default_alignment = format.alignment;
    let mut parser = Parser { rest: text, format: Rc::new(format), items: Vec::new() };
    let mut outer_formats = Vec::new();
    while let Some((character, rest)) = first_character(parser.rest) {
        if !matches!(character, '{' | '}' | '\\') || escaped_character(parser.rest).is_some() {
            parser.take_character().into_iter().for_each(|character| parser.push_character(character));
            continue;
        }
        parser.rest = rest;
        match character {
            '{' => outer_formats.push(parser.format.clone()),
            '}' => parser.format = outer_formats.pop().unwrap_or(parser.format),
            _ => parser.code(default_alignment),
        }
    }
    parser.finish()
}

struct Parser<'a> {
    rest: &'a str,
    format: Rc<Format>,
    items: Vec<Item>,
}

impl<'a> Parser<'a> {
    fn finish(mut self) -> Vec<Item> {
        self.push(Token::End);
        self.items
    }

    fn format(&mut self) -> &mut Format {
        Rc::make_mut(&mut self.format)
    }

    fn push(&mut self, token: Token) {
        self.items.push(Item { token, format: self.format.clone() });
    }

    fn push_character(&mut self, character: char) {
        let may_join = self.format.tracking == 1.0 && !is_ideograph(character);
        match (character, self.items.last_mut()) {
            (' ', _) => self.push(Token::Space),
            ('\u{A0}', _) => self.push(Token::FixedSpace),
            ('\t', _) => self.push(Token::Tab),
            ('\n', _) => self.push(Token::End),
            (_, Some(Item { token: Token::Word(word), format }))
                if may_join && Rc::ptr_eq(format, &self.format) && word.len() < MAX_WORD_BYTES =>
            {
                word.push(character);
            }
            _ => self.push(Token::Word(character.into())),
        }
    }

    /// Takes one character in any spelling. `None` at the end, or for a code that only changes the format.
    fn take_character(&mut self) -> Option<char> {
        let code = self.rest.strip_prefix("%%");
        let decimal = code.and_then(|code| {
            let (digits, rest) = code.split_at_checked(3)?;
            let byte = [digits.parse().ok()?];
            Some((encoding_rs::WINDOWS_1252.decode_without_bom_handling(&byte).0.chars().next()?, rest))
        });
        let symbol = code.and_then(first_character).map(|(letter, rest)| (letter.to_ascii_lowercase(), rest));
        let caret = self.rest.strip_prefix('^').and_then(first_character);
        let (character, rest) = match (symbol, caret) {
            (Some(('d', rest)), _) => ('°', rest),
            (Some(('p', rest)), _) => ('±', rest),
            (Some(('c', rest)), _) => ('Ø', rest),
            (Some(('%', rest)), _) => ('%', rest),
            (Some((letter @ ('u' | 'k' | 'o'), rest)), _) => {
                self.format().rules["uko".find(letter)?] ^= true;
                self.rest = rest;
                return None;
            }
            (_, Some((' ', rest))) => ('^', rest),
            (_, Some((letter @ ('I' | 'J' | 'M'), rest))) => (char::from(letter as u8 - b'@'), rest),
            _ => decimal.or_else(|| escaped_character(self.rest)).or_else(|| first_character(self.rest))?,
        };
        self.rest = rest;
        Some(character)
    }

    /// What follows a code, up to its semicolon.
    fn argument(&mut self) -> &'a str {
        let (argument, rest) = self.rest.split_once(';').unwrap_or((self.rest, ""));
        self.rest = rest;
        argument
    }

    /// A code's number, which with an `x` is a factor on `current`. Some programs leave out the semicolon.
    fn number(&mut self, current: f64) -> f64 {
        let is_numeric = |c: char| c.is_ascii_digit() || "+-.,".contains(c);
        let mut length = self.rest.find(|c| !is_numeric(c)).unwrap_or(self.rest.len());
        if let Some(exponent) = self.rest[length..].strip_prefix(['e', 'E'])
            && let Some(digits) = exponent.find(|c| !is_numeric(c))
            && digits > 0
            && exponent[digits..].starts_with([';', 'x', 'X'])
        {
            length += 1 + digits;
        }
        let (digits, rest) = self.rest.split_at(length);
        let (factor, rest) = rest.strip_prefix(['x', 'X']).map_or((1.0, rest), |rest| (current, rest));
        self.rest = rest.strip_prefix(';').unwrap_or(rest);
        let number = digits.replace(',', ".").parse::<f64>().ok().map(|number| factor * number);
        number.filter(|number| number.is_finite()).unwrap_or(current)
    }

    fn positive_number(&mut self, current: f64) -> f64 {
        Some(self.number(current).abs()).filter(|&number| number > 0.0).unwrap_or(current)
    }

    /// Reads what follows a backslash.
    fn code(&mut self, default_alignment: Alignment) {
        let Some((letter, rest)) = first_character(self.rest) else { return };
        self.rest = rest;
        match letter {
            'P' | 'N' | 'X' => self.push(Token::End),
            '~' => self.push(Token::FixedSpace),
            'L' | 'l' => self.format().rules[0] = letter == 'L',
            'K' | 'k' => self.format().rules[1] = letter == 'K',
            'O' | 'o' => self.format().rules[2] = letter == 'O',
            'H' => self.format().height = self.positive_number(self.format.height),
            'W' => self.format().width_factor = self.positive_number(self.format.width_factor),
            'T' => self.format().tracking = self.positive_number(self.format.tracking),
            'Q' => self.format().slant_degrees = self.number(self.format.slant_degrees),
            'A' => self.format().rise = self.number(0.0).clamp(0.0, 2.0) / 2.0,
            'C' | 'c' => _ = self.number(0.0),
            'f' | 'F' => self.font(),
            'p' => self.paragraph_format(default_alignment),
            'S' => self.stack(),
            '\\' | '{' | '}' | ';' => self.push_character(letter),
            _ => ['\\', letter].into_iter().for_each(|character| self.push_character(character)),
        }
    }

    /// As in `\fArial|b1|i0|c0|p34;`.
    fn font(&mut self) {
        let mut fields = self.argument().split('|');
        let mut font =
            Font::named(fields.next().and_then(|names| names.split(',').next()).unwrap_or_default());
        if font.name.is_empty() {
            font.name.clone_from(&self.format.font.name);
        }
        for field in fields {
            font.is_bold |= field == "b1";
            font.is_italic |= field == "i1";
        }
        self.format().font = Rc::new(font);
    }

    /// As in `\pxi-2,l2,qc;`. Tab stops, which come last, and the space between paragraphs are passed over.
    fn paragraph_format(&mut self, default_alignment: Alignment) {
        let fields = self.argument().trim_start_matches('x').split(',').filter_map(first_character);
        for (key, value) in fields.take_while(|field| field.0 != 't') {
            if let Some(side) = "ilr".find(key) {
                self.format().indents[side] =
                    value.parse().ok().filter(|it: &f64| it.is_finite()).unwrap_or(0.0);
            } else if key == 'q' {
                self.format().alignment = match value {
                    "l" => Alignment::Left,
                    "c" => Alignment::Centre,
                    "r" => Alignment::Right,
                    "j" | "d" => Alignment::Justified,
                    _ => default_alignment,
                };
            }
        }
    }

    /// As in `\S1/2;`.
    fn stack(&mut self) {
        let (mut halves, mut divider) = ([String::new(), String::new()], None);
        while let Some((character, rest)) = first_character(self.rest) {
            let half = &mut halves[usize::from(divider.is_some())];
            match (character, first_character(rest)) {
                (';', _) => {
                    self.rest = rest;
                    break;
                }
                _ if half.len() >= MAX_WORD_BYTES => break,
                ('/' | '#' | '^', _) if divider.is_none() => (divider, self.rest) = (Some(character), rest),
                ('\\', Some((literal @ ('/' | '#' | '^' | ';' | '\\'), rest))) => {
                    half.push(literal);
                    self.rest = rest;
                }
                _ => half.extend(self.take_character()),
            }
        }
        let [upper, lower] = halves.map(|half| half.trim().to_owned());
        match divider {
            Some(divider) => self.push(Token::Stack { upper, lower, divider }),
            None => upper.chars().for_each(|character| self.push_character(character)),
        }
    }
}

/// Chinese and Japanese have no spaces, and a line may break before any of these.
pub(super) fn is_ideograph(character: char) -> bool {
    matches!(character, '\u{3041}'..='\u{30FF}' | '\u{3400}'..='\u{9FFF}')
}
