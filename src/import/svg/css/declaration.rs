//! One `name: value`, understood as far as it can be without knowing its element.

use std::rc::Rc;

use kurbo::Size;

use super::calc::{Basis, Context};
use super::properties::{self, PROPERTIES};
use super::{syntax, values};

#[derive(Clone)]
pub(super) enum Name {
    /// An index into [`PROPERTIES`].
    Property(usize),
    Variable(Rc<str>),
}

#[derive(Clone)]
pub(super) enum Value {
    /// As usvg reads it, or empty for nothing. For a variable, as it was written.
    Known(Rc<str>),
    /// It holds `var()`, or depends on its element in another way.
    Relative { text: Rc<str>, is_font_shorthand: bool },
    /// It gives way to the declaration before it. Holds the name and value for a warning.
    NotUnderstood(Rc<str>),
    /// It gives way to the layers below its own.
    RevertLayer,
}

#[derive(Clone)]
pub(super) struct Declaration {
    pub name: Name,
    pub value: Value,
    pub is_important: bool,
}

/// The longhands that `text` sets. There are none if its property cannot change the picture.
pub(super) fn parse(text: &str) -> Vec<Declaration> {
    let Some((name, value)) = syntax::name_and_value(text) else { return Vec::new() };
    let (value, is_important) = split_important(value);
    if name.starts_with("--") {
        return vec![Declaration {
            name: Name::Variable(name.into()),
            value: Value::Known(value.into()),
            is_important,
        }];
    }
    let name = name.to_ascii_lowercase();
    let longhands = properties::set_by(&name).into_iter();
    longhands
        .filter_map(|index| Some(Declaration { is_important, ..of_property(index, &name, value)? }))
        .collect()
}

fn split_important(value: &str) -> (&str, bool) {
    let bang = value.contains('!').then(|| syntax::parts(value).find(|part| part.text == "!")).flatten();
    match bang {
        Some(bang)
            if syntax::only_word(&value[bang.end()..]).is_some_and(|word| word.is_keyword("important")) =>
        {
            (value[..bang.start].trim_end(), true)
        }
        _ => (value, false),
    }
}

/// Sets the property `index` to `text`, which was written under `name`. `None` if that is blank.
pub(super) fn of_property(index: usize, name: &str, text: &str) -> Option<Declaration> {
    let text = Some(text.trim()).filter(|text| !text.is_empty())?;
    let is_font_shorthand = name == "font";
    let relative = || Value::Relative { text: text.into(), is_font_shorthand };
    // Any page will do to tell whether the value is understood, and whether it is relative.
    let context = Context::new(Basis::of_page(Size::new(1e4, 1e4)));
    let value = if text.as_bytes().windows(4).any(|window| window.eq_ignore_ascii_case(b"var(")) {
        relative()
    } else if text.eq_ignore_ascii_case("revert-layer") {
        Value::RevertLayer
    } else {
        match evaluate(index, text, is_font_shorthand, &context) {
            Some(_) if context.was_read.get() => relative(),
            Some(value) => Value::Known(value.into()),
            None => Value::NotUnderstood(format!("{name}: {text}").into()),
        }
    };
    Some(Declaration { name: Name::Property(index), value, is_important: false })
}

/// The value that `text`, which has no `var()`, gives to the property `index`, as [`values::spell`] has it.
pub(super) fn evaluate(
    index: usize,
    text: &str,
    is_font_shorthand: bool,
    context: &Context,
) -> Option<String> {
    let property = &PROPERTIES[index];
    let uncommented: String;
    let mut text = text;
    if text.contains("/*") {
        uncommented = syntax::parts(text).map(|part| part.text).collect();
        text = &uncommented;
    }
    let text = text.trim();
    let is = |keyword: &str| text.eq_ignore_ascii_case(keyword);
    match property.inherited_initial {
        Some(initial) if is("initial") => Some(initial.into()),
        None if is("inherit") => Some("inherit".into()),
        _ if is("initial") || is("inherit") || is("unset") || is("revert") || is("") => Some(String::new()),
        _ if is_font_shorthand => {
            values::spell(property, values::part_of_font(text, property.name)?, context)
        }
        _ => values::spell(property, text, context),
    }
}
