//! Measures what entities and `use` would make of a file, before anything is expanded.

use std::collections::HashMap;

use usvg::roxmltree::{Document, Node, NodeId};

use super::source;
use crate::base::files::{self, MAX_BYTES};
use crate::base::message::Outcome;
use crate::import::limits::{self, MAX_ELEMENTS, MAX_NESTING};

/// The XML parser refuses entities that refer to each other more deeply.
const ENTITY_DEPTH: usize = 10;

pub(super) fn check_entities(text: &str) -> Outcome<()> {
    let entities: Vec<_> = text.split("<!ENTITY").skip(1).filter_map(name_and_value).collect();
    if entities.is_empty() {
        return Ok(());
    }
    let mut sizes = HashMap::new();
    for _ in 0..ENTITY_DEPTH {
        for &(name, value) in &entities {
            let size = expanded_bytes(value, &sizes);
            sizes.entry(name).and_modify(|known| *known = size.max(*known)).or_insert(size);
        }
    }
    if expanded_bytes(text, &sizes) > MAX_BYTES {
        return Err(files::too_large("with its entities expanded, it"));
    }
    Ok(())
}

fn name_and_value(declaration: &str) -> Option<(&str, &str)> {
    let (name, rest) = declaration.split_at(declaration.find(['"', '\''])?);
    Some((name.trim().trim_start_matches('%').trim_start(), rest[1..].split(&rest[..1]).next()?))
}

fn expanded_bytes(text: &str, sizes: &HashMap<&str, usize>) -> usize {
    let references = text.split('&').skip(1).filter_map(|rest| sizes.get(rest.split_once(';')?.0));
    references.fold(text.len(), |sum, &size| sum.saturating_add(size))
}

pub(super) fn check_elements(document: &Document) -> Outcome<()> {
    let mut scales = Scales { by_id: source::elements_by_id(document), known: HashMap::new() };
    scales.weigh(document.root_element(), 0).map(drop)
}

/// An element with all that it holds or copies.
#[derive(Clone, Copy, Default)]
struct Weight {
    elements: usize,
    bytes: usize,
}

struct Scales<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    known: HashMap<NodeId, Weight>,
}

impl<'a> Scales<'a> {
    fn weigh(&mut self, node: Node<'a, 'a>, depth: usize) -> Outcome<Weight> {
        if depth > MAX_NESTING {
            return Err(limits::too_deep("elements"));
        }
        if let Some(&weight) = self.known.get(&node.id()) {
            return Ok(weight);
        }
        // An element that copies itself adds nothing: usvg leaves that copy out.
        self.known.insert(node.id(), Weight::default());
        let geometry = ["d", "points"].iter().filter_map(|&name| node.attribute(name));
        let text = node.children().filter(Node::is_text).filter_map(|child| child.text());
        let mut weight = Weight { elements: 1, bytes: geometry.chain(text).map(str::len).sum() };
        for part in node.children().filter(Node::is_element).chain(source::used_by(node, &self.by_id)) {
            let part = self.weigh(part, depth + 1)?;
            weight.elements = weight.elements.saturating_add(part.elements);
            weight.bytes = weight.bytes.saturating_add(part.bytes);
            if weight.elements > MAX_ELEMENTS {
                return Err(limits::too_many_elements());
            }
            if weight.bytes > MAX_BYTES {
                return Err(files::too_large("with the copies that `use` makes, it"));
            }
        }
        self.known.insert(node.id(), weight);
        Ok(weight)
    }
}
