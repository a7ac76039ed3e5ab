//! `@media` and `@supports`. The medium is a colour screen of the page's size, with a light scheme.
//!
//! Each function gives `None` for a condition that is not understood.

use cssparser::Token;
use kurbo::Size;

use super::calc::{self, Basis, Context, Whole};
use super::declaration::{self, Value};
use super::selector;
use super::syntax::{self, Part};

pub(super) fn media(text: &str, page: Size) -> Option<bool> {
    let queries = syntax::is_within_limits(text).then(|| syntax::comma_separated(text))?;
    any(queries.into_iter().map(|query| media_query(&syntax::words(query), page)))
}

pub(super) fn supports(text: &str) -> Option<bool> {
    let is_supported = |part: &Part| match part.function() {
        Some((name, argument)) => (name == "selector").then(|| selector::parse(argument, None).is_some()),
        None => {
            let declarations = declaration::parse(part.inner?);
            // A property that cannot change the picture may be known to browsers or not.
            declarations.first().map(|first| !matches!(first.value, Value::NotUnderstood(_)))
        }
    };
    condition(&syntax::is_within_limits(text).then(|| syntax::words(text))?, &is_supported)
}

fn media_query(words: &[Part], page: Size) -> Option<bool> {
    let feature = |part: &Part| media_feature(part.inner?, page);
    match words {
        [] => Some(true),
        [first, medium, rest @ ..] if first.is_keyword("not") && medium.inner.is_none() => {
            of_medium(medium, rest, &feature).map(|holds| !holds)
        }
        [first, medium, rest @ ..] if first.is_keyword("only") => of_medium(medium, rest, &feature),
        [medium, rest @ ..] if medium.inner.is_none() && !medium.is_keyword("not") => {
            of_medium(medium, rest, &feature)
        }
        _ => condition(words, &feature),
    }
}

type Feature<'a> = &'a dyn Fn(&Part) -> Option<bool>;

fn of_medium(medium: &Part, rest: &[Part], feature: Feature) -> Option<bool> {
    match rest {
        _ if !matches!(&*medium.keyword()?, "screen" | "all") => Some(false),
        [] => Some(true),
        [and, rest @ ..] => and.is_keyword("and").then(|| condition(rest, feature))?,
    }
}

/// Features in brackets, joined by `not`, `and` or `or`.
fn condition(words: &[Part], feature: Feature) -> Option<bool> {
    let term = |part: &Part| {
        let inner = syntax::words(part.inner?);
        let is_nested = inner.first().is_some_and(|first| first.is_keyword("not") || first.inner.is_some());
        if is_nested && part.token == Token::ParenthesisBlock {
            condition(&inner, feature)
        } else {
            feature(part)
        }
    };
    let negated = |holds: Option<bool>| holds.map(|holds| !holds);
    let terms = words.iter().step_by(2).map(term);
    let is_joined_by = |operator| {
        words.len() % 2 == 1 && words.iter().skip(1).step_by(2).all(|word| word.is_keyword(operator))
    };
    match words {
        [not, operand] if not.is_keyword("not") => negated(term(operand)),
        _ if is_joined_by("or") => any(terms),
        _ if is_joined_by("and") => negated(any(terms.map(negated))),
        _ => None,
    }
}

fn any(terms: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let terms: Vec<_> = terms.collect();
    if terms.contains(&Some(true)) { Some(true) } else { (!terms.contains(&None)).then_some(false) }
}

fn media_feature(text: &str, page: Size) -> Option<bool> {
    if let Some((name, wanted)) = syntax::name_and_value(text) {
        let name = name.to_ascii_lowercase();
        let name = name.trim_start_matches("-webkit-");
        if let Some(keyword) = keyword_feature(name, page) {
            return Some(wanted.eq_ignore_ascii_case(keyword));
        }
        let wanted = quantity(&syntax::words(wanted), page)?;
        return match name.split_once('-') {
            Some(("min", name)) => compare(numeric_feature(name, page)?, ">=", wanted),
            Some(("max", name)) => compare(numeric_feature(name, page)?, "<=", wanted),
            _ => compare(numeric_feature(name, page)?, "=", wanted),
        };
    }
    let words = syntax::words(text);
    if let [name] = &words[..] {
        let name = name.keyword()?;
        let by_keyword =
            keyword_feature(&name, page).map(|keyword| !matches!(keyword, "none" | "no-preference"));
        return by_keyword.or_else(|| Some(numeric_feature(&name, page)? != 0.0));
    }
    // A range, such as `400px < width <= 700px`.
    let is_operator = |word: &Part| matches!(word.text, "<" | ">" | "=");
    let groups: Vec<_> = words.chunk_by(|a, b| is_operator(a) == is_operator(b)).collect();
    let holds = |left: usize| {
        let operator: String = groups[left + 1].iter().map(|word| word.text).collect();
        compare(quantity(groups[left], page)?, &operator, quantity(groups[left + 2], page)?)
    };
    match groups.len() {
        3 => holds(0),
        5 => Some(holds(0)? && holds(2)?),
        _ => None,
    }
}

fn compare(left: f64, operator: &str, right: f64) -> Option<bool> {
    // The numbers in a style sheet have single precision.
    let (left, right) = (left as f32, right as f32);
    match operator {
        "<" => Some(left < right),
        "<=" => Some(left <= right),
        "=" => Some(left == right),
        ">=" => Some(left >= right),
        ">" => Some(left > right),
        _ => None,
    }
}

/// A feature, a length, a resolution or a ratio.
fn quantity(words: &[Part], page: Size) -> Option<f64> {
    let dots_per_px = |unit: &str| match unit {
        "dppx" | "x" => Some(1.0),
        "dpi" => Some(1.0 / 96.0),
        "dpcm" => Some(2.54 / 96.0),
        _ => None,
    };
    match words {
        [name @ Part { token: Token::Ident(_), .. }] => numeric_feature(&name.keyword()?, page),
        [value] => calc::length_px(value, Whole::Width, &Context::new(Basis::of_page(page)))
            .or_else(|| calc::number(value, &dots_per_px)),
        [above, slash, below] if slash.text == "/" => Some(calc::fraction(above)? / calc::fraction(below)?),
        _ => None,
    }
}

fn numeric_feature(name: &str, page: Size) -> Option<f64> {
    Some(match name.trim_start_matches("device-") {
        "width" => page.width,
        "height" => page.height,
        "aspect-ratio" => page.width / page.height,
        "resolution" | "pixel-ratio" => 1.0,
        "color" => 8.0,
        "monochrome" | "color-index" | "grid" => 0.0,
        _ => return None,
    })
}

fn keyword_feature(name: &str, page: Size) -> Option<&'static str> {
    Some(match name {
        "prefers-color-scheme" => "light",
        "orientation" if page.height >= page.width => "portrait",
        "orientation" => "landscape",
        "hover" | "any-hover" => "hover",
        "pointer" | "any-pointer" => "fine",
        "color-gamut" => "srgb",
        "dynamic-range" => "standard",
        "display-mode" => "browser",
        "update" => "fast",
        "forced-colors" | "inverted-colors" | "scripting" | "-ms-high-contrast" => "none",
        _ if name.starts_with("prefers-") => "no-preference",
        _ => return None,
    })
}
