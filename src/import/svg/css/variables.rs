//! Custom properties and `var()` (CSS Variables 1).

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use cssparser::Token;

use super::syntax::{self, MAX_VALUE_BYTES};
use super::tally::Tally;

/// Variables that refer to each other more deeply have no value.
const MAX_CHAIN: usize = 256;

/// The variables that an element sees. Two are equal if they come from the same element.
#[derive(Clone, Default)]
pub(super) struct Variables(Option<Rc<Scope>>);

/// Those that one element sets. `None` is the lack of a value, which hides an inherited one.
struct Scope {
    values: HashMap<Rc<str>, Option<Rc<str>>>,
    outer: Variables,
}

impl PartialEq for Variables {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl Variables {
    /// These, overridden by the `declared` ones of an element.
    pub fn with(&self, declared: &BTreeMap<Rc<str>, Rc<str>>, tally: &Tally) -> Self {
        if declared.is_empty() {
            return self.clone();
        }
        let mut resolver = Resolver {
            declared,
            outer: self,
            values: HashMap::new(),
            chain: Vec::new(),
            cyclic: HashSet::new(),
            tally,
        };
        for name in declared.keys() {
            resolver.value(name);
        }
        Self(Some(Rc::new(Scope { values: resolver.values, outer: self.clone() })))
    }

    fn get(&self, name: &str, tally: &Tally) -> Option<Rc<str>> {
        let scopes = std::iter::successors(self.0.as_deref(), |scope| scope.outer.0.as_deref());
        scopes.take_while(|_| tally.allows(1)).find_map(|scope| scope.values.get(name))?.clone()
    }

    /// `text` with each `var()` replaced. Fails with the name of a variable that has no value or fallback.
    pub fn substitute(&self, text: &str, tally: &Tally) -> Result<String, String> {
        substitute(text, &mut |name| self.get(name, tally), tally)
    }
}

struct Resolver<'a> {
    declared: &'a BTreeMap<Rc<str>, Rc<str>>,
    outer: &'a Variables,
    values: HashMap<Rc<str>, Option<Rc<str>>>,
    /// The variables that wait for the present one.
    chain: Vec<&'a str>,
    cyclic: HashSet<&'a str>,
    tally: &'a Tally,
}

impl Resolver<'_> {
    fn value(&mut self, name: &str) -> Option<Rc<str>> {
        let tally = self.tally;
        let Some((name, text)) = self.declared.get_key_value(name) else {
            return self.outer.get(name, tally);
        };
        if let Some(known) = self.values.get(name) {
            return known.clone();
        }
        if let Some(start) = self.chain.iter().position(|&waiting| waiting == &**name) {
            self.cyclic.extend(&self.chain[start..]);
            return None;
        }
        let is = |keyword: &str| text.eq_ignore_ascii_case(keyword);
        let value = if is("initial") || self.chain.len() == MAX_CHAIN || !tally.allows(4 + self.chain.len()) {
            None
        } else if is("inherit") || is("unset") || is("revert") {
            self.outer.get(name, tally)
        } else if !text.contains('(') {
            Some(text.clone())
        } else {
            self.chain.push(name);
            let value = substitute(text, &mut |name| self.value(name), tally);
            self.chain.pop();
            value.ok().filter(|_| !self.cyclic.contains(&**name)).map(Rc::from)
        };
        self.values.insert(name.clone(), value.clone());
        value
    }
}

type Lookup<'a> = &'a mut dyn FnMut(&str) -> Option<Rc<str>>;

fn substitute(text: &str, lookup: Lookup, tally: &Tally) -> Result<String, String> {
    let mut result = String::new();
    if !tally.allows(text.len() / 4) || !syntax::is_within_limits(text) {
        return Err(text.to_owned());
    }
    append(text, &mut result, lookup)?;
    tally.allows(result.len() / 4);
    Ok(result)
}

fn append(text: &str, result: &mut String, lookup: Lookup) -> Result<(), String> {
    for part in syntax::parts(text) {
        match (&part.token, part.inner) {
            (Token::Function(function), Some(arguments)) if function.eq_ignore_ascii_case("var") => {
                let comma = syntax::parts(arguments).find(|part| part.token == Token::Comma);
                let name = &arguments[..comma.as_ref().map_or(arguments.len(), |comma| comma.start)];
                let name = syntax::only_word(name).and_then(|word| word.name()).ok_or(part.text)?;
                // The spaces keep a value from running into its neighbours, as in `var(--n)px`.
                result.push(' ');
                match (lookup(&name), comma) {
                    (Some(value), _) if result.len() + value.len() <= MAX_VALUE_BYTES => {
                        result.push_str(&value)
                    }
                    (None, Some(comma)) => append(&arguments[comma.end()..], result, lookup)?,
                    _ => return Err(name),
                }
                result.push(' ');
            }
            (Token::Function(_) | Token::ParenthesisBlock, Some(inner)) => {
                result.extend(part.text.split_inclusive('(').next());
                append(inner, result, lookup)?;
                result.push(')');
            }
            _ => result.push_str(part.text),
        }
    }
    Ok(())
}
