//! Parses selectors (Selectors 4, with `&` from CSS Nesting).

use std::iter::Peekable;
use std::rc::Rc;

use cssparser::{Parser, Token};

use super::syntax::{self, Part};

/// Each compound is matched by recursion.
const MAX_COMPOUNDS: usize = 32;
/// The weights of specificity.
const ID: u64 = 1 << 40;
const CLASS: u64 = 1 << 20;
const TYPE: u64 = 1;

/// States that no element of a still picture is in.
const ABSENT_STATES: &str = "hover active focus focus-within focus-visible visited target target-within checked \
    disabled enabled invalid valid required optional indeterminate default placeholder-shown read-write open \
    modal fullscreen popover-open host host-context before after first-line first-letter";

/// Any one of these may match.
pub(super) type List = Rc<[Selector]>;

pub(super) struct Selector {
    /// From left to right, each with its relation to the one before.
    pub compounds: Vec<(Combinator, Vec<Test>)>,
    pub specificity: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Combinator {
    Descendant,
    Child,
    NextSibling,
    LaterSibling,
}

pub(super) enum Test {
    Type(String),
    Id(String),
    Class(String),
    Attribute(AttributeTest),
    /// Its place among its siblings, from 1, is `step` n + `offset`.
    Nth {
        step: i32,
        offset: i32,
        from_end: bool,
        among: Siblings,
    },
    Is(List),
    Not(List),
    /// Each selector begins with an `Anchor`.
    Has(List),
    /// The element that the enclosing `:has()` is tested on.
    Anchor,
    Root,
    Empty,
    Link,
    Language(String),
    Always,
    Never,
}

pub(super) enum Siblings {
    All,
    OfType,
    Matching(List),
}

pub(super) struct AttributeTest {
    pub name: String,
    /// The first character of the operator, as `^` for `^=`, and the value.
    pub comparison: Option<(char, String)>,
    pub ignores_case: bool,
}

/// The selectors of a rule within the rule `parent`. `None` if any is not understood.
pub(super) fn parse(text: &str, parent: Option<&List>) -> Option<List> {
    let selector = |text: &str| {
        let is_relative = text.starts_with(['>', '+', '~']) || !text.contains('&');
        let start = parent.filter(|_| is_relative).map(|parent| Test::Is(parent.clone()));
        complex(text, start, parent)
    };
    syntax::is_within_limits(text)
        .then(|| syntax::comma_separated(text).into_iter().map(selector).collect())?
}

/// `start` stands before the selector's first combinator.
fn complex(text: &str, start: Option<Test>, parent: Option<&List>) -> Option<Selector> {
    let mut specificity = start.as_ref().map_or(0, weight);
    let mut compounds: Vec<_> = start.map(|test| (Combinator::Descendant, vec![test])).into_iter().collect();
    let mut parts = syntax::parts(text).peekable();
    let mut combinator = Some(Combinator::Descendant);
    while let Some(part) = parts.next() {
        let written = match part.token {
            Token::WhiteSpace(_) => Some(combinator.unwrap_or(Combinator::Descendant)),
            Token::Delim('>') => Some(Combinator::Child),
            Token::Delim('+') => Some(Combinator::NextSibling),
            Token::Delim('~') => Some(Combinator::LaterSibling),
            _ => None,
        };
        if written.is_some() {
            combinator = written;
            continue;
        }
        if let Some(combinator) = combinator.take() {
            if compounds.len() == MAX_COMPOUNDS
                || (compounds.is_empty() && combinator != Combinator::Descendant)
            {
                return None;
            }
            compounds.push((combinator, Vec::new()));
        }
        let is_weightless = parts.peek().and_then(Part::function).is_some_and(|(name, _)| name == "where");
        let test = simple(&part, &mut parts, parent)?;
        specificity = specificity.saturating_add(if is_weightless { 0 } else { weight(&test) });
        compounds.last_mut()?.1.push(test);
    }
    let is_whole = !compounds.is_empty() && combinator.is_none_or(|last| last == Combinator::Descendant);
    is_whole.then_some(Selector { compounds, specificity })
}

fn weight(test: &Test) -> u64 {
    let greatest = |list: &List| list.iter().map(|selector| selector.specificity).max().unwrap_or(0);
    match test {
        Test::Id(_) => ID,
        Test::Type(_) => TYPE,
        Test::Is(list) | Test::Not(list) | Test::Has(list) => greatest(list),
        Test::Nth { among: Siblings::Matching(list), .. } => greatest(list).saturating_add(CLASS),
        Test::Anchor | Test::Always => 0,
        _ => CLASS,
    }
}

fn simple<'a>(
    first: &Part,
    rest: &mut Peekable<impl Iterator<Item = Part<'a>>>,
    parent: Option<&List>,
) -> Option<Test> {
    // Namespaces are not told apart.
    if first.text == "|" || rest.next_if(|next| next.text == "|").is_some() {
        return Some(Test::Always);
    }
    Some(match &first.token {
        Token::Ident(name) => Test::Type(name.to_string()),
        Token::IDHash(id) | Token::Hash(id) => Test::Id(id.to_string()),
        Token::Delim('*') => Test::Always,
        Token::Delim('.') => Test::Class(rest.next()?.name()?),
        Token::Delim('&') => parent.map_or(Test::Root, |parent| Test::Is(parent.clone())),
        Token::SquareBracketBlock => Test::Attribute(attribute(first.inner?)?),
        Token::Colon => match rest.next()? {
            // SVG has no pseudo-elements.
            Part { token: Token::Colon, .. } => rest.next().map(|_| Test::Never)?,
            class => pseudo_class(&class, parent)?,
        },
        _ => return None,
    })
}

fn attribute(text: &str) -> Option<AttributeTest> {
    let words = syntax::words(text);
    let after_prefix = words.iter().position(|word| word.text == "|").map_or(0, |bar| bar + 1);
    let (name, rest) = words[after_prefix..].split_first()?;
    let comparison = match rest {
        [] => None,
        [operator, value] | [operator, value, _] if operator.text.ends_with('=') => {
            Some((operator.text.chars().next()?, value.name().unwrap_or_else(|| value.text.into())))
        }
        _ => return None,
    };
    let ignores_case = rest.get(2).is_some_and(|flag| flag.is_keyword("i"));
    Some(AttributeTest { name: name.name()?, comparison, ignores_case })
}

fn pseudo_class(part: &Part, parent: Option<&List>) -> Option<Test> {
    let (name, arguments) = part.function().or_else(|| Some((part.keyword()?, "")))?;
    let selectors = |text| syntax::comma_separated(text).into_iter().map(|text| complex(text, None, parent));
    let siblings = || if name.ends_with("of-type") { Siblings::OfType } else { Siblings::All };
    let edge = |from_end| Test::Nth { step: 0, offset: 1, from_end, among: siblings() };
    Some(match &*name {
        "root" | "scope" => Test::Root,
        "empty" => Test::Empty,
        "link" | "any-link" => Test::Link,
        "defined" => Test::Always,
        "lang" => Test::Language(syntax::only_word(arguments)?.name()?),
        "first-child" | "first-of-type" => edge(false),
        "last-child" | "last-of-type" => edge(true),
        "only-child" | "only-of-type" => {
            let compounds = vec![(Combinator::Descendant, vec![edge(false), edge(true)])];
            Test::Is(Rc::new([Selector { compounds, specificity: CLASS }]))
        }
        "nth-child" | "nth-last-child" | "nth-of-type" | "nth-last-of-type" => {
            let of = syntax::parts(arguments).find(|part| part.is_keyword("of"));
            let formula = &arguments[..of.as_ref().map_or(arguments.len(), |of| of.start)];
            let (step, offset) = cssparser::parse_nth(&mut Parser::new(formula)).ok()?;
            let among = match of {
                Some(of) => Siblings::Matching(selectors(&arguments[of.end()..]).collect::<Option<_>>()?),
                None => siblings(),
            };
            Test::Nth { step, offset, from_end: name.contains("last"), among }
        }
        "is" | "where" => Test::Is(selectors(arguments).flatten().collect()),
        "not" => Test::Not(selectors(arguments).collect::<Option<_>>()?),
        "has" => {
            let relative = |text| complex(text, Some(Test::Anchor), parent);
            Test::Has(syntax::comma_separated(arguments).into_iter().map(relative).collect::<Option<_>>()?)
        }
        _ if name.starts_with('-') || ABSENT_STATES.split_ascii_whitespace().any(|state| state == name) => {
            Test::Never
        }
        _ => return None,
    })
}
