//! Spells each value as usvg reads it. What it reads right already is left as it is.

use cssparser::Token;
use svgtypes::{FilterValueListParser, Length, LengthListParser};

use super::calc::{self, Context, Whole};
use super::properties::{FONT_SIZES, Kind, Property};
use super::syntax::{self, Part};
use super::{colour, transform};

/// With their widths in percent.
const STRETCHES: [(&str, f64); 9] = [
    ("ultra-condensed", 50.0),
    ("extra-condensed", 62.5),
    ("condensed", 75.0),
    ("semi-condensed", 87.5),
    ("normal", 100.0),
    ("semi-expanded", 112.5),
    ("expanded", 125.0),
    ("extra-expanded", 150.0),
    ("ultra-expanded", 200.0),
];

/// `None` if `text` is not understood, and empty if it is as good as writing nothing.
pub(super) fn spell(property: &Property, text: &str, context: &Context) -> Option<String> {
    if is_plain(property, text) {
        return Some(text.to_owned());
    }
    if !syntax::is_within_limits(text) {
        return None;
    }
    let word = || syntax::only_word(text);
    match property.kind {
        Kind::Keyword(keywords) => keyword(text, keywords),
        Kind::Words => {
            let words = syntax::words(text);
            let keywords: Vec<_> = words.iter().filter_map(Part::keyword).collect();
            (!keywords.is_empty()).then(|| keywords.join(" "))
        }
        Kind::Length(whole, keywords) => keyword(text, keywords).or_else(|| {
            let length_px = calc::length_px(&word()?, whole, context)?;
            (length_px >= 0.0 || may_be_negative(property)).then(|| length_px.to_string())
        }),
        Kind::Number(keywords) => {
            keyword(text, keywords).or_else(|| Some(calc::fraction(&word()?)?.to_string()))
        }
        Kind::Dashes => keyword(text, "none").or_else(|| {
            let words = syntax::words(text).into_iter().filter(|word| word.token != Token::Comma);
            let lengths =
                words.map(|word| Some(calc::length_px(&word, Whole::Diagonal, context)?.to_string()));
            Some(lengths.collect::<Option<Vec<_>>>()?.join(" "))
        }),
        Kind::Colour if property.name == "background-color" && text.eq_ignore_ascii_case("none") => {
            Some(String::new())
        }
        Kind::Colour if property.name == "stop-color" => {
            keyword(text, "currentColor").or_else(|| srgb(text, context))
        }
        Kind::Colour => srgb(text, context),
        Kind::Paint => paint(text, context),
        Kind::Link | Kind::Filter => keyword(text, "none").or_else(|| local_link(&url(&word()?)?)),
        Kind::Transform if text.eq_ignore_ascii_case("none") => Some(String::new()),
        Kind::Transform => transform::matrix(property.name, text, context),
        Kind::Origin => origin(text, context),
        Kind::PathData => keyword(text, "none").or_else(|| {
            let (_, data) = word()?.function().filter(|(name, _)| name == "path")?;
            syntax::only_word(data)?.name()
        }),
        Kind::Families => {
            // Programs leave out the quotes that a name such as `Source Sans 3` needs.
            let quoted = |name: &str| format!("'{}'", name.replace(['"', '\'', '\\'], ""));
            Some(text.split(',').map(str::trim).map(quoted).collect::<Vec<_>>().join(","))
        }
        Kind::Stretch => stretch(&word()?).map(Into::into),
        Kind::Verbatim => Some(text.to_owned()),
        Kind::Unsupported => keyword(text, "none normal auto 0 1 100%").map(|_| String::new()),
    }
}

fn is_plain(property: &Property, text: &str) -> bool {
    match property.kind {
        Kind::Length(..) => {
            text.parse::<Length>().is_ok_and(|length| length.number >= 0.0 || may_be_negative(property))
        }
        Kind::Number(_) => text.parse::<svgtypes::Number>().is_ok(),
        Kind::Dashes => LengthListParser::from(text).all(|length| length.is_ok()),
        Kind::Colour => !text.contains('(') && text.parse::<svgtypes::Color>().is_ok(),
        Kind::Paint => match svgtypes::Paint::from_str(text) {
            Ok(svgtypes::Paint::FuncIRI(_, None)) => true,
            parsed => parsed.is_ok() && !text.contains('('),
        },
        Kind::Link => svgtypes::FuncIRI::from_str(text).is_ok(),
        Kind::Filter => FilterValueListParser::from(text).all(|filter| filter.is_ok()),
        Kind::Transform => property.name == "transform" && text.parse::<svgtypes::Transform>().is_ok(),
        Kind::Origin => text.parse::<svgtypes::TransformOrigin>().is_ok(),
        Kind::Families => svgtypes::parse_font_families(text).is_ok(),
        _ => false,
    }
}

fn may_be_negative(property: &Property) -> bool {
    !matches!(property.name, "stroke-width" | "font-size")
}

fn keyword(text: &str, keywords: &str) -> Option<String> {
    keywords.split_ascii_whitespace().find(|keyword| keyword.eq_ignore_ascii_case(text)).map(Into::into)
}

fn srgb(text: &str, context: &Context) -> Option<String> {
    // Inkscape and Scribus follow the colour for screens with one for print.
    let is_for_print = |word: &Part| word.text.starts_with("icc-") || word.text.starts_with("device-");
    match &syntax::words(text)[..] {
        [screen] => colour::hex(screen, context),
        [screen, print] if is_for_print(print) => colour::hex(screen, context),
        _ => None,
    }
}

fn paint(text: &str, context: &Context) -> Option<String> {
    let solid = |text| keyword(text, "none currentColor").or_else(|| srgb(text, context));
    let first = syntax::parts(text).next()?;
    let Some(url) = url(&first) else {
        return keyword(text, "context-fill context-stroke").or_else(|| solid(text));
    };
    match (local_link(&url), text[first.end()..].trim()) {
        (link, "") => link,
        (Some(link), fallback) => Some(format!("{link} {}", solid(fallback)?)),
        (None, fallback) => solid(fallback),
    }
}

fn url(word: &Part) -> Option<String> {
    match &word.token {
        Token::UnquotedUrl(url) => Some(url.to_string()),
        _ => syntax::only_word(word.function().filter(|(name, _)| name == "url")?.1)?.name(),
    }
}

fn local_link(url: &str) -> Option<String> {
    Some(format!("url({url})")).filter(|link| svgtypes::FuncIRI::from_str(link).is_ok())
}

fn origin(text: &str, context: &Context) -> Option<String> {
    let words = syntax::words(text);
    let offsets = words.iter().zip([Whole::Width, Whole::Height]).map(|(word, whole)| {
        word.keyword().or_else(|| Some(calc::length_px(word, whole, context)?.to_string()))
    });
    let origin = offsets.collect::<Option<Vec<_>>>()?.join(" ");
    origin.parse::<svgtypes::TransformOrigin>().is_ok().then_some(origin)
}

fn stretch(word: &Part) -> Option<&'static str> {
    if let Some(keyword) = word.keyword() {
        let mut names = STRETCHES.iter().map(|stretch| stretch.0).chain(["wider", "narrower"]);
        return names.find(|&name| name == keyword);
    }
    let percent = 100.0 * calc::fraction(word)?;
    let nearest = STRETCHES.iter().min_by(|a, b| (a.1 - percent).abs().total_cmp(&(b.1 - percent).abs()));
    nearest.map(|stretch| stretch.0)
}

/// What the `font` shorthand `text` gives to `longhand`.
pub(super) fn part_of_font<'a>(text: &'a str, longhand: &str) -> Option<&'a str> {
    let words = syntax::is_within_limits(text).then(|| syntax::words(text))?;
    let role = |word: &Part| match word.keyword().as_deref() {
        Some("normal") => Some(""),
        Some("italic" | "oblique") => Some("font-style"),
        Some("small-caps") => Some("font-variant"),
        Some("bold" | "bolder" | "lighter") => Some("font-weight"),
        Some(_) => stretch(word).map(|_| "font-stretch"),
        None => None,
    };
    let is_size = |word: &Part| match word.token {
        Token::Ident(_) => keyword(word.text, FONT_SIZES).is_some(),
        Token::Number { .. } | Token::Dimension { .. } | Token::Percentage { .. } | Token::Function(_) => {
            true
        }
        _ => false,
    };
    let mut found = "normal";
    for (index, word) in words.iter().enumerate() {
        // In SVG a size too may be a bare number.
        let is_followed_by_size =
            words.get(index + 1).is_some_and(|next| is_size(next) || role(next).is_some());
        let is_numeric_weight = matches!(word.token, Token::Number { .. }) && is_followed_by_size;
        match role(word).or(is_numeric_weight.then_some("font-weight")) {
            Some(role) if role == longhand => found = word.text,
            Some(_) => {}
            None => {
                let has_line_height = words.get(index + 1)?.text == "/";
                let family =
                    words.get(index + if has_line_height { 3 } else { 1 }).filter(|_| is_size(word))?;
                return Some(match longhand {
                    "font-size" => word.text,
                    "font-family" => &text[family.start..],
                    _ => found,
                });
            }
        }
    }
    None
}
