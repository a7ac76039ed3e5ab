//! Picks layers by name. usvg keeps only ids and drops what is switched off, so the picked elements
//! are marked in the source first.

use std::collections::{BTreeMap, HashSet};

use usvg::roxmltree::{Document, Node};

use crate::base::message::Outcome;
use crate::import::no_such_layer;

/// Switches on the elements that [`pick`] marked.
pub(super) const STYLE_SHEET: &str = "[graver-shown] { display: inline !important }";

/// Whether [`STYLE_SHEET`] switches `node` on.
pub(super) fn is_shown(node: Node) -> bool {
    node.has_attribute("graver-shown")
}

/// The document's text with the layers `names` marked, and their ids.
pub(super) fn pick(document: &Document, names: &[String]) -> Outcome<(String, HashSet<String>)> {
    let text = document.input_text();
    let mut ids = HashSet::new();
    let mut insertions = BTreeMap::new();
    for name in names {
        let is_named = |node: &Node| label(*node) == Some(name) || node.attribute("id") == Some(name);
        let layers: Vec<_> = document.descendants().filter(is_named).collect();
        if layers.is_empty() {
            return Err(no_such_layer(name, &layer_names(document)));
        }
        for layer in layers {
            for node in layer.ancestors().filter(Node::is_element) {
                insertions.insert((attributes_start(node, text), false), " graver-shown=''".to_owned());
            }
            if layer == document.root_element() {
                // The root has no node of its own in usvg's tree, where its id is empty.
                ids.insert(String::new());
            } else if let Some(id) = layer.attribute("id") {
                ids.insert(id.to_owned());
            } else {
                let id = format!("graver-layer-{}", layer.range().start);
                insertions.insert((attributes_start(layer, text), true), format!(" id='{id}'"));
                ids.insert(id);
            }
        }
    }
    let (mut marked, mut copied) = (String::new(), 0);
    for ((position, _), attribute) in insertions {
        marked.extend([&text[copied..position], &attribute]);
        copied = position;
    }
    Ok((marked + &text[copied..], ids))
}

/// The names of the topmost groups that show, if together they hold the whole drawing but for a background.
pub(super) fn whole_split(document: &Document) -> Vec<String> {
    const SHAPES: [&str; 9] =
        ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "text", "use"];
    let is_off = |node: Node| {
        node.attribute("display") == Some("none")
            || node.attribute("style").is_some_and(|style| style.replace(' ', "").contains("display:none"))
    };
    let is_shape = |node: Node| SHAPES.contains(&node.tag_name().name());
    let draws = |node: &Node| {
        !is_off(*node)
            && (is_shape(*node)
                || (matches!(node.tag_name().name(), "g" | "a" | "switch" | "svg")
                    && node.descendants().any(is_shape)))
    };
    let mut parts = vec![document.root_element()];
    while let [only] = parts[..] {
        parts = only.children().filter(draws).collect();
        if parts.len() > 1 && parts[0].has_tag_name("rect") {
            parts.remove(0);
        }
    }
    let name = |node: &Node| {
        label(*node).or(node.attribute("id")).filter(|_| node.has_tag_name("g")).map(str::to_owned)
    };
    parts.iter().map(name).collect::<Option<_>>().unwrap_or_default()
}

/// The name that Inkscape, Illustrator or Affinity shows for an element.
fn label<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let found = node.attributes().find(|attribute| match attribute.namespace() {
        Some(_) => matches!(attribute.name(), "label" | "id"),
        None => attribute.name() == "data-name",
    });
    found.map(|attribute| attribute.value())
}

/// The names of the groups, or of any elements if no group has one.
fn layer_names<'a>(document: &'a Document) -> Vec<&'a str> {
    let name = |node: Node<'a, 'a>| label(node).or(node.attribute("id"));
    let groups: Vec<_> =
        document.descendants().filter(|node| node.has_tag_name("g")).filter_map(name).collect();
    if groups.is_empty() { document.descendants().filter_map(name).collect() } else { groups }
}

fn attributes_start(node: Node, text: &str) -> usize {
    let start = node.range().start;
    start + text[start..].find(|c: char| c.is_whitespace() || c == '/' || c == '>').unwrap_or(0)
}
