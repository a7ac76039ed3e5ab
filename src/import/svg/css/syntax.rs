//! Cuts CSS text into statements and component values (CSS Syntax 3).

use cssparser::{ParseError, Parser, Token};

/// Levels of brackets or rules within each other. Each level is parsed by recursion.
pub(super) const MAX_DEPTH: usize = 16;
/// The length of a value or a selector list.
pub(super) const MAX_VALUE_BYTES: usize = 1 << 20;

/// A token, or a function or block with all that it holds.
#[derive(Clone)]
pub(super) struct Part<'a> {
    pub token: Token<'a>,
    pub text: &'a str,
    /// What lies between its brackets, if it has any.
    pub inner: Option<&'a str>,
    /// In bytes of the text that it was cut from.
    pub start: usize,
}

impl<'a> Part<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_space(&self) -> bool {
        matches!(self.token, Token::WhiteSpace(_))
    }

    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(&self.token, Token::Ident(name) if name.eq_ignore_ascii_case(keyword))
    }

    /// An identifier, in lower case.
    pub fn keyword(&self) -> Option<String> {
        let Token::Ident(name) = &self.token else { return None };
        Some(name.to_ascii_lowercase())
    }

    /// A function's name, in lower case, and its arguments.
    pub fn function(&self) -> Option<(String, &'a str)> {
        let Token::Function(name) = &self.token else { return None };
        Some((name.to_ascii_lowercase(), self.inner?))
    }

    /// An identifier or a string, with its escapes resolved.
    pub fn name(&self) -> Option<String> {
        let (Token::Ident(name) | Token::QuotedString(name)) = &self.token else { return None };
        Some(name.to_string())
    }
}

/// The parts of `text`, with its spaces and without its comments.
pub(super) fn parts(text: &str) -> impl Iterator<Item = Part<'_>> {
    let mut parser = Parser::new(text);
    let next = move || {
        let start = parser.position();
        let token = parser.next_including_whitespace_and_comments().ok()?.clone();
        let opens = matches!(
            token,
            Token::Function(_)
                | Token::ParenthesisBlock
                | Token::SquareBracketBlock
                | Token::CurlyBracketBlock
        );
        let inner = if opens { parser.parse_nested_block(rest).ok() } else { None };
        Some(Part { token, text: parser.slice_from(start), inner, start: start.byte_index() })
    };
    std::iter::from_fn(next).filter(|part| !matches!(part.token, Token::Comment(_)))
}

fn rest<'a>(parser: &mut Parser<'a>) -> Result<&'a str, ParseError<()>> {
    let start = parser.position();
    while parser.next_including_whitespace_and_comments().is_ok() {}
    Ok(parser.slice_from(start))
}

/// The parts of `text` without its spaces.
pub(super) fn words(text: &str) -> Vec<Part<'_>> {
    parts(text).filter(|part| !part.is_space()).collect()
}

/// The part that is all of `text`.
pub(super) fn only_word(text: &str) -> Option<Part<'_>> {
    let mut words = parts(text).filter(|part| !part.is_space());
    words.next().filter(|_| words.next().is_none())
}

pub(super) fn comma_separated(text: &str) -> Vec<&str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for comma in parts(text).filter(|part| part.token == Token::Comma) {
        pieces.push(text[start..comma.start].trim());
        start = comma.end();
    }
    pieces.push(text[start..].trim());
    pieces
}

/// Whether `text` is short and shallow enough for the parsers of values, selectors and conditions.
pub(super) fn is_within_limits(text: &str) -> bool {
    fn is_shallow(text: &str, levels: usize) -> bool {
        text.matches(['(', '[', '{']).nth(levels).is_none()
            || parts(text)
                .filter_map(|part| part.inner)
                .all(|inner| levels > 0 && is_shallow(inner, levels - 1))
    }
    text.len() <= MAX_VALUE_BYTES && is_shallow(text, MAX_DEPTH)
}

/// A rule, an at-rule or a declaration.
pub(super) struct Statement<'a> {
    /// All that comes before its block or semicolon.
    pub head: &'a str,
    pub block: Option<&'a str>,
}

pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut parts = parts(text);
    std::iter::from_fn(move || {
        let is_filler =
            |part: &Part| part.is_space() || matches!(part.token, Token::Semicolon | Token::CDO | Token::CDC);
        let first = parts.find(|part| !is_filler(part))?;
        // A custom property may hold a block.
        let (start, is_variable) = (first.start, first.text.starts_with("--"));
        let ends = |part: &Part| {
            part.token == Token::Semicolon || (part.token == Token::CurlyBracketBlock && !is_variable)
        };
        let end = Some(first).into_iter().chain(parts.by_ref()).find(ends);
        let head = text[start..end.as_ref().map_or(text.len(), |end| end.start)].trim_end();
        Some(Statement { head, block: end.and_then(|end| end.inner) })
    })
}

/// The name and the value of `name: value`.
pub(super) fn name_and_value(declaration: &str) -> Option<(String, &str)> {
    let mut words = parts(declaration).filter(|part| !part.is_space());
    let (name, colon) = (words.next()?.name()?, words.next()?);
    (colon.token == Token::Colon).then(|| (name, declaration[colon.end()..].trim()))
}
