//! Finds the declaration that wins for each property of an element (CSS Cascade 5).

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use usvg::roxmltree::{Attribute, Document, Node};

use super::declaration::{self, Declaration, Name, Value};
use super::matching::Matcher;
use super::properties::{self, PROPERTIES};
use super::selector::Test;
use super::sheet::Rule;
use super::syntax;
use super::tally::Tally;
use crate::base::message::Outcome;

/// Editors repeat a few `style` attributes on thousands of elements.
const MAX_CACHED_STYLES: usize = 4096;

/// The winning declarations of an element.
#[derive(Default)]
pub(super) struct Declared {
    /// By their index in [`PROPERTIES`].
    pub properties: BTreeMap<usize, Value>,
    pub variables: BTreeMap<Rc<str>, Rc<str>>,
}

/// What an element must have for a rule to be worth testing.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Id(&'a str),
    Class(&'a str),
    Type(&'a str),
    Anything,
}

pub(super) struct Cascade<'a> {
    rules: &'a [Rule],
    rules_by_key: HashMap<Key<'a>, Vec<usize>>,
    matcher: Matcher<'a>,
    styles: HashMap<&'a str, Rc<[Declaration]>>,
    has_text: bool,
    tally: &'a Tally,
}

/// The index of the property that `attribute` of `node` declares.
pub(super) fn property_of(attribute: &Attribute, node: Node) -> Option<usize> {
    let index = properties::index_of(attribute.name()).filter(|_| attribute.namespace().is_none())?;
    PROPERTIES[index].takes_attribute(node, attribute.value()).then_some(index)
}

impl<'a> Cascade<'a> {
    pub fn new(document: &'a Document<'a>, rules: &'a [Rule], tally: &'a Tally) -> Self {
        let mut rules_by_key: HashMap<_, Vec<_>> = HashMap::new();
        for (index, rule) in rules.iter().enumerate() {
            let tests = rule.selector().compounds.last().map_or(&[][..], |compound| &compound.1);
            // A type comes first in a compound, and is the least telling.
            let key = tests.iter().rev().find_map(|test| match test {
                Test::Id(id) => Some(Key::Id(id)),
                Test::Class(class) => Some(Key::Class(class)),
                Test::Type(name) => Some(Key::Type(name)),
                _ => None,
            });
            rules_by_key.entry(key.unwrap_or(Key::Anything)).or_default().push(index);
        }
        let has_text = document.descendants().any(|node| node.has_tag_name("text"));
        Self {
            rules,
            rules_by_key,
            matcher: Matcher::new(document, tally),
            styles: HashMap::new(),
            has_text,
            tally,
        }
    }

    pub fn declared(&mut self, node: Node<'a, 'a>) -> Outcome<Declared> {
        let inline = self.inline_style(node.attribute("style").unwrap_or_default())?;
        let rules = self.matching_rules(node)?;
        let attributes: Vec<_> = (node.attributes())
            .filter_map(|it| declaration::of_property(property_of(&it, node)?, it.name(), it.value()))
            .collect();

        // The strongest first. Importance reverses the order of layers.
        let layers = || rules.chunk_by(|a, b| a.layer == b.layer);
        let blocks =
            |layer: &[&'a Rule]| layer.iter().rev().map(|rule| &*rule.declarations).collect::<Vec<_>>();
        let mut declared = Declared::default();
        self.take(&mut declared, node, &[&inline], true)?;
        for layer in layers() {
            self.take(&mut declared, node, &blocks(layer), true)?;
        }
        self.take(&mut declared, node, &[&inline], false)?;
        for layer in layers().rev() {
            self.take(&mut declared, node, &blocks(layer), false)?;
        }
        self.take(&mut declared, node, &[&attributes], false)?;
        Ok(declared)
    }

    /// Adds what the `blocks` of one layer declare, unless it is declared already.
    fn take(
        &self,
        declared: &mut Declared,
        node: Node,
        blocks: &[&[Declaration]],
        is_important: bool,
    ) -> Outcome<()> {
        if is_important {
            self.tally.spend(blocks.iter().map(|block| block.len()).sum())?;
        }
        let mut reverted = Vec::new();
        let declarations = blocks.iter().flat_map(|block| block.iter().rev());
        for Declaration { name, value, .. } in declarations.filter(|it| it.is_important == is_important) {
            match (name, value) {
                (Name::Variable(name), Value::Known(text)) => {
                    declared.variables.entry(name.clone()).or_insert_with(|| text.clone());
                }
                (Name::Variable(_), _) => {}
                (Name::Property(index), _)
                    if declared.properties.contains_key(index) || reverted.contains(index) => {}
                (Name::Property(index), _) if !PROPERTIES[*index].applies_to(node) => {}
                (Name::Property(index), Value::RevertLayer) => reverted.push(*index),
                (Name::Property(index), Value::NotUnderstood(text)) => {
                    if self.has_text || !PROPERTIES[*index].is_about_text() {
                        self.tally.allows(8);
                        self.tally.not_understood(text);
                    }
                }
                (Name::Property(index), _) => drop(declared.properties.insert(*index, value.clone())),
            }
        }
        Ok(())
    }

    /// The weakest first.
    fn matching_rules(&self, node: Node<'a, 'a>) -> Outcome<Vec<&'a Rule>> {
        if self.rules.is_empty() {
            return Ok(Vec::new());
        }
        let classes = node.attribute("class").unwrap_or_default().split_ascii_whitespace().map(Key::Class);
        let keys = [Key::Anything, Key::Type(node.tag_name().name())].into_iter().chain(classes);
        let mut indices = Vec::new();
        for key in keys.chain(node.attribute("id").map(Key::Id)) {
            let candidates = self.rules_by_key.get(&key).into_iter().flatten();
            indices.extend(
                candidates.filter(|&&index| self.matcher.matches(self.rules[index].selector(), node)),
            );
            self.tally.spend(1)?;
        }
        indices.sort_unstable();
        Ok(indices.into_iter().map(|index: usize| &self.rules[index]).collect())
    }

    fn inline_style(&mut self, text: &'a str) -> Outcome<Rc<[Declaration]>> {
        if let Some(known) = self.styles.get(text) {
            return Ok(known.clone());
        }
        if self.styles.len() == MAX_CACHED_STYLES {
            self.styles.clear();
        }
        let mut declarations = Vec::new();
        for statement in syntax::statements(text) {
            // No program writes hundreds, so a charge that grows bounds memory and spares real files.
            self.tally.spend(declarations.len() / 128)?;
            declarations.extend(declaration::parse(statement.head));
        }
        Ok(self.styles.entry(text).or_insert(declarations.into()).clone())
    }
}
