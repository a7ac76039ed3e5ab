//! Tests selectors against elements, counting each step.

use std::cell::OnceCell;
use std::collections::HashMap;

use usvg::roxmltree::{Document, NS_XML_URI, Node};

use super::selector::{AttributeTest, Combinator, List, Selector, Siblings, Test};
use super::tally::Tally;

/// Searching this much text counts as one step.
const BYTES_PER_STEP: usize = 16;

pub(super) struct Matcher<'a> {
    document: &'a Document<'a>,
    tally: &'a Tally,
    /// By node: its place among all siblings and among those of its type, from the start and from the end.
    places: OnceCell<Vec<[[u32; 2]; 2]>>,
}

/// Why a selector failed. Knowing it spares the search of other ancestors, which would be exponential.
#[derive(PartialEq)]
enum Miss {
    Here,
    AtEveryAncestor,
}

impl<'a> Matcher<'a> {
    pub fn new(document: &'a Document<'a>, tally: &'a Tally) -> Self {
        Self { document, tally, places: OnceCell::new() }
    }

    /// The answer means nothing once the tally has passed its limit.
    pub fn matches(&self, selector: &Selector, node: Node) -> bool {
        self.chain(&selector.compounds, node, None).is_ok()
    }

    fn any(&self, list: &List, node: Node, anchor: Option<Node>) -> bool {
        list.iter().any(|selector| self.chain(&selector.compounds, node, anchor).is_ok())
    }

    fn chain(
        &self,
        compounds: &[(Combinator, Vec<Test>)],
        node: Node,
        anchor: Option<Node>,
    ) -> Result<(), Miss> {
        let Some(((combinator, tests), before)) = compounds.split_last() else { return Ok(()) };
        if !self.tally.allows(tests.len()) {
            return Err(Miss::AtEveryAncestor);
        }
        if !tests.iter().all(|test| self.passes(test, node, anchor)) {
            return Err(Miss::Here);
        }
        if before.is_empty() {
            return Ok(());
        }
        let goes_up = matches!(combinator, Combinator::Descendant | Combinator::Child);
        let mut other = node;
        loop {
            other = match goes_up {
                true => other.parent_element().ok_or(Miss::AtEveryAncestor)?,
                false => self.siblings(other, false).next().ok_or(Miss::Here)?,
            };
            let result = self.chain(before, other, anchor);
            if result != Err(Miss::Here) || matches!(combinator, Combinator::Child | Combinator::NextSibling)
            {
                return result;
            }
        }
    }

    fn siblings<'n>(&self, node: Node<'n, 'n>, later: bool) -> impl Iterator<Item = Node<'n, 'n>> {
        let nodes = if later { node.next_siblings() } else { node.prev_siblings() };
        nodes.skip(1).take_while(|_| self.tally.allows(1)).filter(Node::is_element)
    }

    fn passes(&self, test: &Test, node: Node, anchor: Option<Node>) -> bool {
        match test {
            Test::Type(name) => node.tag_name().name() == name,
            Test::Id(id) => self.attribute(node, "id") == Some(id),
            Test::Class(class) => self
                .attribute(node, "class")
                .is_some_and(|all| all.split_ascii_whitespace().any(|one| one == class)),
            Test::Attribute(test) => {
                self.attribute(node, &test.name).is_some_and(|value| compare(value, test))
            }
            Test::Nth { step, offset, from_end, among } => {
                self.place(node, *from_end, among).is_some_and(|place| {
                    let (step, distance) = (i64::from(*step), place - i64::from(*offset));
                    distance == 0 || (step != 0 && distance % step == 0 && distance / step > 0)
                })
            }
            Test::Is(list) => self.any(list, node, anchor),
            Test::Not(list) => !self.any(list, node, anchor),
            Test::Has(list) => list.iter().any(|selector| self.has(selector, node)),
            Test::Anchor => anchor.is_some_and(|anchor| anchor.id() == node.id()),
            Test::Root => node.parent_element().is_none(),
            Test::Empty => {
                !node.children().any(|child| child.is_element() || child.is_text() || !self.tally.allows(1))
            }
            Test::Link => node.tag_name().name() == "a" && self.attribute(node, "href").is_some(),
            Test::Language(wanted) => {
                let mut ancestors = node.ancestors().take_while(|_| self.tally.allows(1));
                let language =
                    ancestors.find_map(|it| it.attribute((NS_XML_URI, "lang")).or(it.attribute("lang")));
                language
                    .is_some_and(|it| begins_language(&it.to_ascii_lowercase(), &wanted.to_ascii_lowercase()))
            }
            Test::Always => true,
            Test::Never => false,
        }
    }

    fn attribute<'n>(&self, node: Node<'n, '_>, name: &str) -> Option<&'n str> {
        let value = node.attribute(name);
        self.tally.allows(node.attributes().len() / 8 + value.map_or(0, str::len) / BYTES_PER_STEP);
        value
    }

    fn has(&self, selector: &Selector, anchor: Node) -> bool {
        let reach = match selector.compounds.get(1).map(|compound| compound.0) {
            Some(Combinator::LaterSibling) => usize::MAX,
            Some(Combinator::NextSibling) => selector.compounds.len(),
            _ => 0,
        };
        let later = self.siblings(anchor, true).take(reach).flat_map(|sibling| sibling.descendants());
        let candidates = anchor.descendants().skip(1).chain(later).take_while(|_| self.tally.allows(1));
        candidates
            .filter(Node::is_element)
            .any(|node| self.chain(&selector.compounds, node, Some(anchor)).is_ok())
    }

    fn place(&self, node: Node, from_end: bool, among: &Siblings) -> Option<i64> {
        if let Siblings::Matching(list) = among {
            let passed =
                || self.siblings(node, from_end).filter(|&sibling| self.any(list, sibling, None)).count();
            return self.any(list, node, None).then(|| passed() as i64 + 1);
        }
        let places = self.places.get_or_init(|| places(self.document))[node.id().get_usize()];
        Some(places[usize::from(matches!(among, Siblings::OfType))][usize::from(from_end)].into())
    }
}

fn places(document: &Document) -> Vec<[[u32; 2]; 2]> {
    let mut places = vec![[[0; 2]; 2]; document.descendants().count()];
    for parent in document.descendants().filter(Node::has_children) {
        let mut children: Vec<_> = parent.children().filter(Node::is_element).collect();
        for from_end in [0, 1] {
            let mut counts = HashMap::new();
            for (place, child) in (1..).zip(&children) {
                let count = counts.entry(child.tag_name().name()).or_insert(0);
                *count += 1;
                let [among_all, of_type] = &mut places[child.id().get_usize()];
                (among_all[from_end], of_type[from_end]) = (place, *count);
            }
            children.reverse();
        }
    }
    places
}

fn compare(value: &str, test: &AttributeTest) -> bool {
    let Some((operator, wanted)) = &test.comparison else { return true };
    let lowered = test.ignores_case.then(|| (value.to_ascii_lowercase(), wanted.to_ascii_lowercase()));
    let (value, wanted) = lowered.as_ref().map_or((value, &**wanted), |(value, wanted)| (value, wanted));
    match operator {
        '=' => value == wanted,
        '|' => begins_language(value, wanted),
        _ if wanted.is_empty() => false,
        '~' => value.split_ascii_whitespace().any(|word| word == wanted),
        '^' => value.starts_with(wanted),
        '$' => value.ends_with(wanted),
        _ => value.contains(wanted),
    }
}

fn begins_language(tag: &str, language: &str) -> bool {
    tag.strip_prefix(language).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}
