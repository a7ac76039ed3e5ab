//! Measures what usvg would make of markers, patterns, masks, clips and text, since it cannot be
//! stopped once it runs. Styles must have become attributes.

use std::collections::{HashMap, HashSet};

use usvg::roxmltree::{Document, Node, NodeId};

use super::{layers, source};
use crate::base::message::Outcome;
use crate::curves::MAX_SEGMENTS;
use crate::import::limits::{self, MAX_ELEMENTS, MAX_NESTING};

/// Glyphs have about this many segments, and far more memory each.
const SEGMENTS_PER_CHARACTER: usize = 16;
/// usvg passes over shared content once for each element that refers to it.
const MAX_VISITS: f64 = 5e7;
/// Reading this much of an attribute takes about as long as one visit.
const BYTES_PER_VISIT: f64 = 8.0;
/// usvg looks for each clip, mask, filter and gradient among all those before it.
const MAX_LOOKUPS: f64 = 1e11;
/// usvg shapes a whole line for each of its spans, and finds each character by counting from the start.
const MAX_SHAPED_CHARACTERS: f64 = 1e7;
const CHARACTERS_COUNTED_PER_SHAPED: f64 = 250.0;
/// More than for elements alone, as each reference adds to the levels of its content.
const MAX_LEVELS: usize = 2 * MAX_NESTING;
/// About as many as a rectangle or an ellipse has.
const SIMPLE_SHAPE_VERTICES: usize = 6;

/// The inherited properties that make an element cost more.
const INHERITED: [&str; 7] =
    ["fill", "stroke", "marker-start", "marker-mid", "marker-end", "stroke-dasharray", "font-family"];
type Inherited<'a> = [&'a str; INHERITED.len()];

pub(super) fn check(document: &Document) -> Outcome<()> {
    let with_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node)));
    let mut survey = Survey {
        first_by_id: source::elements_by_id(document),
        last_by_id: with_id.collect(),
        resources: HashMap::new(),
        shared: HashSet::new(),
        vertices: HashMap::new(),
        open_uses: Vec::new(),
        nodes: document.descendants().count(),
        steps: 0,
    };
    // usvg breaks circular references in this order.
    for resource in document.descendants().filter(|node| is_resource(*node)) {
        survey.resource(resource, 0)?;
    }
    let place = Place { inherited: Inherited::default(), is_copy: false, is_in_resource: false, depth: 0 };
    survey.element(document.root_element(), place)?.check()
}

fn too_deep() -> String {
    limits::too_deep("elements and references")
}

fn is_resource(node: Node) -> bool {
    matches!(node.tag_name().name(), "clipPath" | "mask" | "pattern" | "filter" | "marker")
}

/// Counts are floats, which cannot overflow before they pass a limit.
#[derive(Clone, Copy, Default)]
struct Cost {
    elements: f64,
    /// Only those of copies and of text. The rest are bounded by the size of the file.
    segments: f64,
    visits: f64,
    shaped_characters: f64,
    /// Clips, masks, filters and paints, and the references to them.
    resources: f64,
    references: f64,
    /// How deeply elements and references nest. usvg follows them by recursion.
    levels: usize,
}

impl Cost {
    const RESOURCE: Self = Self {
        elements: 0.0,
        segments: 0.0,
        visits: 0.0,
        shaped_characters: 0.0,
        resources: 1.0,
        references: 1.0,
        levels: 0,
    };

    fn add(&mut self, other: Self, times: f64) {
        self.elements += times * other.elements;
        self.segments += times * other.segments;
        self.visits += times * other.visits;
        self.shaped_characters += times * other.shaped_characters;
        self.resources += times * other.resources;
        self.references += times * other.references;
        self.levels = self.levels.max(other.levels);
    }

    fn check(&self) -> Outcome<()> {
        const COPIES: &str = "with its markers, patterns, masks and clips it passes the limit of";
        Err(if self.levels > MAX_LEVELS {
            too_deep()
        } else if self.elements > MAX_ELEMENTS as f64 {
            format!("{COPIES} {MAX_ELEMENTS} elements; remove some")
        } else if self.segments > MAX_SEGMENTS as f64 {
            format!(
                "with its text, markers and copies it passes the limit of {MAX_SEGMENTS} segments; simplify or split it"
            )
        } else if self.visits > MAX_VISITS || self.resources * self.references > MAX_LOOKUPS {
            "it uses patterns, masks, clips, gradients or dashes too often; simplify or split it".into()
        } else if self.shaped_characters > MAX_SHAPED_CHARACTERS {
            "its lines of text are too long or have too many spans; break them up or convert them to paths"
                .into()
        } else {
            return Ok(());
        })
    }
}

#[derive(Clone, Copy)]
struct Place<'a> {
    inherited: Inherited<'a>,
    is_copy: bool,
    is_in_resource: bool,
    depth: usize,
}

impl<'a> Place<'a> {
    fn within(mut self, node: Node<'a, 'a>) -> Self {
        for attribute in node.attributes() {
            if let Some(index) = INHERITED.iter().position(|&name| name == attribute.name()) {
                self.inherited[index] = attribute.value();
            }
        }
        Self { depth: self.depth + 1, ..self }
    }
}

struct Survey<'a> {
    /// Of elements that share an id, `use` takes the first and `url()` the last.
    first_by_id: HashMap<&'a str, Node<'a, 'a>>,
    last_by_id: HashMap<&'a str, Node<'a, 'a>>,
    resources: HashMap<NodeId, Cost>,
    /// The shared resources that have been built.
    shared: HashSet<NodeId>,
    vertices: HashMap<NodeId, usize>,
    open_uses: Vec<Node<'a, 'a>>,
    nodes: usize,
    steps: usize,
}

impl<'a> Survey<'a> {
    fn step(&mut self, depth: usize) -> Outcome<()> {
        self.steps += 1;
        if self.steps > 4 * MAX_ELEMENTS {
            return Err(limits::too_many_elements());
        }
        if depth > MAX_LEVELS { Err(too_deep()) } else { Ok(()) }
    }

    fn element(&mut self, node: Node<'a, 'a>, around: Place<'a>) -> Outcome<Cost> {
        self.step(around.depth)?;
        let place = around.within(node);
        let [fill, stroke, start, mid, end, dashes, _] = place.inherited;
        // Paths are counted by their segments.
        let is_reread = |name| place.is_copy && !matches!(name, "d" | "points");
        let bytes: usize =
            node.attributes().filter(|it| is_reread(it.name())).map(|it| it.value().len()).sum();
        let mut cost =
            Cost { elements: 1.0, visits: 1.0 + bytes as f64 / BYTES_PER_VISIT, ..Cost::default() };
        if node.attribute("display") == Some("none") && !layers::is_shown(node) {
            return Ok(cost);
        }
        for name in ["clip-path", "mask", "filter"] {
            self.refer(node.attribute(name).unwrap_or_default(), 1.0, place, &mut cost)?;
        }
        match node.tag_name().name() {
            "path" | "polyline" | "polygon" | "line" | "rect" | "circle" | "ellipse" => {
                let vertices = if place.is_copy || mid.starts_with("url") { self.vertices(node) } else { 0 };
                cost.segments += if place.is_copy { vertices as f64 } else { 0.0 };
                cost.visits += dashes.len() as f64 / BYTES_PER_VISIT;
                for (link, times) in
                    [(fill, 1), (stroke, 1), (start, 1), (mid, vertices.saturating_sub(2)), (end, 1)]
                {
                    self.refer(link, times as f64, place, &mut cost)?;
                }
            }
            "text" => self.text(node, place, &mut Line::default(), &mut cost)?,
            "use" => {
                let original =
                    source::used_by(node, &self.first_by_id).filter(|_| !self.open_uses.contains(&node));
                if let Some(original) = original {
                    self.open_uses.push(node);
                    cost.add(self.element(original, Place { is_copy: true, ..place })?, 1.0);
                    self.open_uses.pop();
                }
            }
            // Each clips its content with a clip of its own.
            "svg" | "symbol" => {
                cost.add(self.content(node, place)?, 1.0);
                cost.add(Cost::RESOURCE, 1.0);
            }
            "g" | "a" | "switch" | "feMerge" => cost.add(self.content(node, place)?, 1.0),
            "feImage" => {
                if let Some(shown) = self.linked(node).filter(|shown| !is_resource(*shown)) {
                    cost.add(self.resource(shown, place.depth)?, 1.0);
                }
            }
            _ => {}
        }
        cost.levels += 1;
        cost.check().map(|()| cost)
    }

    fn content(&mut self, node: Node<'a, 'a>, place: Place<'a>) -> Outcome<Cost> {
        let mut cost = Cost::default();
        for child in node
            .children()
            .filter(|&child| child.is_element() && !is_resource(child) && !child.has_tag_name("symbol"))
        {
            cost.add(self.element(child, place)?, 1.0);
            cost.check()?;
        }
        Ok(cost)
    }

    fn linked(&self, node: Node) -> Option<Node<'a, 'a>> {
        self.last_by_id.get(source::href(node)?.strip_prefix('#')?).copied()
    }

    /// Adds what it costs an element to show, so many `times`, each `url()` in `value`.
    fn refer(&mut self, value: &str, times: f64, place: Place<'a>, cost: &mut Cost) -> Outcome<()> {
        cost.visits += value.len() as f64 / BYTES_PER_VISIT;
        for link in value.split("url(").skip(1).filter(|_| times > 0.0) {
            let id = link.split(')').next().unwrap_or_default().trim_matches([' ', '"', '\'']);
            let Some(&resource) = id.strip_prefix('#').and_then(|id| self.last_by_id.get(id.trim_end()))
            else {
                continue;
            };
            let built = self.resource(resource, place.depth)?;
            let is_shared = is_shared(resource) && !place.is_in_resource;
            if is_shared && !self.shared.insert(resource.id()) {
                cost.visits += built.elements;
                cost.references += 1.0 + built.references;
            } else if resource.has_tag_name("marker") {
                // Each has a group, and all on one path share a clip.
                cost.add(built, times);
                cost.add(Cost { elements: 1.0, references: 1.0, ..Cost::default() }, times);
                cost.resources += f64::from(resource.attribute("overflow") != Some("visible"));
            } else {
                cost.add(built, 1.0);
                cost.add(Cost::RESOURCE, 1.0);
            }
            cost.check()?;
        }
        Ok(())
    }

    /// What it costs to build `node` once. One that refers to itself adds nothing by that: usvg leaves it out.
    fn resource(&mut self, node: Node<'a, 'a>, depth: usize) -> Outcome<Cost> {
        if let Some(&known) = self.resources.get(&node.id()) {
            return Ok(known);
        }
        self.step(depth)?;
        self.resources.insert(node.id(), Cost::default());
        let outside = Place { inherited: Inherited::default(), is_copy: true, is_in_resource: true, depth };
        let ancestors: Vec<_> = node.ancestors().collect();
        let place = Place { depth: depth + 1, ..ancestors.into_iter().rfold(outside, Place::within) };
        let mut cost = Cost::default();
        match node.tag_name().name() {
            "linearGradient" | "radialGradient" => cost.visits += node.children().count() as f64,
            "clipPath" => {
                // Paints and markers mean nothing within it.
                cost.add(self.content(node, Place { inherited: Inherited::default(), ..place })?, 1.0);
                self.refer(node.attribute("clip-path").unwrap_or_default(), 1.0, place, &mut cost)?;
            }
            _ if is_resource(node) => {
                self.refer(node.attribute("mask").unwrap_or_default(), 1.0, place, &mut cost)?;
                cost.add(self.content(node, place)?, 1.0);
            }
            _ => cost = self.element(node, place)?,
        }
        if let Some(template) = self.linked(node) {
            cost.add(self.resource(template, depth + 1)?, 1.0);
        }
        cost.levels += 1;
        self.resources.insert(node.id(), cost);
        Ok(cost)
    }

    fn vertices(&mut self, shape: Node) -> usize {
        *self.vertices.entry(shape.id()).or_insert_with(|| match shape.tag_name().name() {
            "path" => {
                let data = shape.attribute("d").unwrap_or_default();
                svgtypes::SimplifyingPathParser::from(data).map_while(Result::ok).count()
            }
            "polyline" | "polygon" => {
                svgtypes::PointsParser::from(shape.attribute("points").unwrap_or_default()).count() + 1
            }
            "line" => 2,
            _ => SIMPLE_SHAPE_VERTICES,
        })
    }

    /// Adds a `text` or an element within it.
    fn text(
        &mut self,
        node: Node<'a, 'a>,
        place: Place<'a>,
        line: &mut Line,
        cost: &mut Cost,
    ) -> Outcome<()> {
        self.step(place.depth)?;
        let [fill, stroke, .., dashes, families] = place.inherited;
        if node.has_attribute("x") || node.has_attribute("y") {
            *line = Line::default();
        }
        let linked = self.linked(node);
        if node.has_tag_name("textPath") {
            let data =
                node.attribute("path").map_or(0, str::len) + linked.map_or(0, |path| self.vertices(path));
            cost.shaped_characters += (data * node.descendants().count()) as f64;
        }
        let is_reference = node.has_tag_name("tref");
        let referred = linked.filter(|_| is_reference).into_iter().flat_map(|linked| linked.descendants());
        // usvg finds what a `tref` refers to by searching the whole document.
        cost.visits += if is_reference { self.nodes as f64 } else { 0.0 };
        for child in node.children().chain(referred.filter(Node::is_text)) {
            if child.is_element() {
                self.text(child, place.within(child), line, cost)?;
                continue;
            }
            let characters = child.text().unwrap_or_default().chars().count();
            // A list of positions makes a span of each character.
            let spans = if node.attribute("x").is_some_and(|list| list.contains([' ', ','])) {
                characters
            } else {
                1
            };
            cost.segments += (characters * SEGMENTS_PER_CHARACTER) as f64;
            cost.visits += (spans * (dashes.len() + families.len())) as f64 / BYTES_PER_VISIT;
            cost.shaped_characters += line.extend(characters);
            self.refer(fill, 1.0, place, cost)?;
            self.refer(stroke, 1.0, place, cost)?;
            cost.check()?;
        }
        Ok(())
    }
}

/// Whether usvg builds `resource` once for all elements, which it does if it ignores their bounds.
fn is_shared(resource: Node) -> bool {
    let is_user_space =
        |name, default| resource.attribute(name).map_or(default, |units| units == "userSpaceOnUse");
    match resource.tag_name().name() {
        "clipPath" => is_user_space("clipPathUnits", true),
        "mask" => is_user_space("maskUnits", false) && is_user_space("maskContentUnits", true),
        "pattern" => is_user_space("patternUnits", false) && is_user_space("patternContentUnits", true),
        "filter" => is_user_space("filterUnits", false) && is_user_space("primitiveUnits", true),
        "linearGradient" | "radialGradient" => is_user_space("gradientUnits", false),
        _ => false,
    }
}

/// Text that is shaped as one piece.
#[derive(Default)]
struct Line {
    characters: f64,
    spans: f64,
}

impl Line {
    /// Adds a span, and gives the growth in the cost of shaping.
    fn extend(&mut self, characters: usize) -> f64 {
        let cost =
            |line: &Self| line.characters * (line.spans + line.characters / CHARACTERS_COUNTED_PER_SHAPED);
        let before = cost(self);
        self.characters += characters as f64;
        self.spans += 1.0;
        cost(self) - before
    }
}
