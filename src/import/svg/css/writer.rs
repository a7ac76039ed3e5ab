//! Writes the document again, with each element's styles as its attributes.

use std::collections::HashMap;
use std::rc::Rc;

use usvg::roxmltree::{NS_XML_URI, Node, NodeId};

use super::bidi::Bidi;
use super::cascade::{self, Cascade};
use super::computed::{self, Computed, Inherited};
use super::declaration::Value;
use super::properties::Form;
use super::tally::Tally;
use super::text;
use crate::Progress;
use crate::base::files::{self, MAX_BYTES};
use crate::base::message::Outcome;
use crate::import::fonts::Fonts;
use crate::import::limits::{self, MAX_ELEMENTS, MAX_NESTING};
use crate::import::svg::source;

const UNSEEN_ELEMENTS: [&str; 4] = ["style", "title", "desc", "metadata"];
/// Elements that usvg passes over, though they may change the picture.
const UNSUPPORTED_ELEMENTS: [&str; 9] = [
    "animate",
    "animateMotion",
    "animateTransform",
    "set",
    "script",
    "meshgradient",
    "hatch",
    "solidcolor",
    "solidColor",
];

/// What a `use` refers to, written once more under the variables and text styles that it passes on.
#[derive(Clone)]
struct UseCopy<'a> {
    original: Node<'a, 'a>,
    inherited: Rc<Inherited>,
    /// The `use` elements that lead to it.
    users: Vec<Node<'a, 'a>>,
}

pub(super) struct Writer<'a> {
    cascade: Cascade<'a>,
    fonts: &'a Fonts,
    is_for_ink: bool,
    progress: &'a Progress,
    tally: &'a Tally,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    output: String,
    elements: usize,
    copies: Vec<UseCopy<'a>>,
    copy_numbers: HashMap<(NodeId, *const Inherited), usize>,
    /// The number of the copy that is being written.
    present_copy: Option<usize>,
    depends_on_user: HashMap<NodeId, bool>,
    is_in_text: bool,
    bidi: Option<Bidi>,
}

impl<'a> Writer<'a> {
    pub fn write(
        root: Node<'a, 'a>,
        inherited: Inherited,
        cascade: Cascade<'a>,
        fonts: &'a Fonts,
        is_for_ink: bool,
        progress: &'a Progress,
        tally: &'a Tally,
    ) -> Outcome<String> {
        let mut writer = Self {
            cascade,
            fonts,
            is_for_ink,
            progress,
            tally,
            by_id: source::elements_by_id(root.document()),
            output: String::new(),
            elements: 0,
            copies: Vec::new(),
            copy_numbers: HashMap::new(),
            present_copy: None,
            depends_on_user: HashMap::new(),
            is_in_text: false,
            bidi: None,
        };
        writer.element(root, &Rc::new(inherited), 0)?;
        Ok(writer.output)
    }

    fn element(&mut self, node: Node<'a, 'a>, parent: &Rc<Inherited>, depth: usize) -> Outcome<()> {
        let tag = node.tag_name().name();
        if !matches!(node.tag_name().namespace(), None | Some(source::SVG)) || UNSEEN_ELEMENTS.contains(&tag)
        {
            return Ok(());
        }
        self.check_limits(node, depth)?;
        let (mut computed, inherited) =
            computed::compute(node, &self.cascade.declared(node)?, parent, self.tally);
        self.set_aside_unsupported(node, &mut computed);
        let begins_text = tag == "text" && !self.is_in_text;
        if begins_text {
            (self.is_in_text, self.bidi) = (true, Bidi::of(node));
        }
        if self.is_in_text {
            self.enter_text(node, &mut computed, &inherited);
        }
        if let Some(href) = self.href(node, &inherited, depth)? {
            computed.set("href", &href);
        }
        match self.present_copy {
            Some(number) if node == self.copies[number].original => computed.set("id", &copy_id(number)),
            _ if depth == 0 => computed.set("xmlns", source::SVG),
            _ => {}
        }
        self.start_tag(node, &computed);
        for child in node.children() {
            match child.text() {
                _ if child.is_element() => self.element(child, &inherited, depth + 1)?,
                Some(text) if child.is_text() => self.characters(text),
                _ => {}
            }
        }
        if depth == 0 {
            self.write_copies()?;
        }
        if let Some(bidi) = &mut self.bidi {
            bidi.leave(&mut self.output);
        }
        if begins_text {
            (self.is_in_text, self.bidi) = (false, None);
        }
        self.output.extend(["</", tag, ">"]);
        Ok(())
    }

    fn check_limits(&mut self, node: Node, depth: usize) -> Outcome<()> {
        if self.present_copy.is_some() {
            // What is read again and not written counts towards no other limit.
            let texts =
                node.children().map(|child| child.text().filter(|_| child.is_text()).unwrap_or_default());
            let read = node.attributes().filter(|it| it.name() != "d").map(|it| it.value()).chain(texts);
            self.tally.spend(read.map(|text| 1 + text.len() / 16).sum())?;
        }
        self.elements += 1;
        self.progress.check().map_err(|error| error.to_string())?;
        if depth > MAX_NESTING {
            Err(limits::too_deep("elements"))
        } else if self.elements > MAX_ELEMENTS {
            Err(limits::too_many_elements())
        } else if self.output.len() > MAX_BYTES {
            Err(files::too_large("with its styles applied, it"))
        } else {
            self.tally.spend(0)
        }
    }

    fn set_aside_unsupported(&self, node: Node, computed: &mut Computed) {
        let tag = node.tag_name().name();
        if UNSUPPORTED_ELEMENTS.contains(&tag) {
            self.tally.not_understood(&format!("<{tag}>"));
        }
        // Only ink shows how wide a stroke is.
        if self.is_for_ink && computed.get("vector-effect") == Some("non-scaling-stroke") {
            self.tally.not_understood("vector-effect: non-scaling-stroke");
        }
        // Browsers draw an element whose filter is missing, where usvg drops it.
        let filter = computed.get("filter").and_then(|filter| svgtypes::FuncIRI::from_str(filter).ok());
        if filter.is_some_and(|link| !self.by_id.get(link.0).is_some_and(|it| it.has_tag_name("filter"))) {
            computed.remove("filter");
        }
    }

    fn enter_text(&mut self, node: Node, computed: &mut Computed, inherited: &Inherited) {
        let is_right_to_left = text::is_right_to_left(inherited);
        match &mut self.bidi {
            Some(bidi) => bidi.enter(node, is_right_to_left, computed.get("unicode-bidi"), &mut self.output),
            None if is_right_to_left => {
                self.tally.not_understood("direction: rtl with a position for each letter")
            }
            None => {}
        }
        text::adapt(computed, inherited, self.fonts);
    }

    fn characters(&mut self, text: &str) {
        if self.is_in_text {
            let mut escaped = String::new();
            escape(&text::drawable(text, self.fonts), &mut escaped);
            match &mut self.bidi {
                Some(bidi) => bidi.write(&escaped, &mut self.output),
                None => self.output.push_str(&escaped),
            }
        } else if !text.trim_ascii().is_empty() {
            // A `tref` may show the text of any element.
            escape(text, &mut self.output);
        }
    }

    fn start_tag(&mut self, node: Node, computed: &Computed) {
        let output = &mut self.output;
        output.extend(["<", node.tag_name().name()]);
        let mut write = |name: &str, value: &str| {
            output.extend([" ", name, "=\""]);
            escape(value, output);
            output.push('"');
        };
        let mut style = String::new();
        for (name, form, value) in &computed.0 {
            match form {
                Form::Attribute | Form::Geometry(_) => write(name, value),
                Form::Style => style.extend([name, ":", &**value, ";"]),
                Form::Css => {}
            }
        }
        if !style.is_empty() {
            write("style", &style);
        }
        for attribute in node.attributes().filter(|attribute| cascade::property_of(attribute, node).is_none())
        {
            let name = match (attribute.namespace(), attribute.name()) {
                (None, "style" | "class" | "href" | "xmlns") => continue,
                (None, "id") if self.present_copy.is_some() => continue,
                (None, name) => name,
                (Some(NS_XML_URI), "space") => "xml:space",
                _ => continue,
            };
            if !computed.0.iter().any(|entry| entry.0 == name && !matches!(entry.1, Form::Style | Form::Css))
            {
                write(name, attribute.value());
            }
        }
        output.push('>');
    }

    /// What `node` is to link to. For a `use` that may be a copy.
    fn href(
        &mut self,
        node: Node<'a, 'a>,
        inherited: &Rc<Inherited>,
        depth: usize,
    ) -> Outcome<Option<String>> {
        let original = match source::used_by(node, &self.by_id) {
            Some(original) if self.depends_on_user(original, depth)? => original,
            _ => return Ok(source::href(node).map(Into::into)),
        };
        let mut users = self.present_copy.map(|number| self.copies[number].users.clone()).unwrap_or_default();
        users.push(node);
        if users.len() > MAX_NESTING {
            return Err(limits::too_deep("elements"));
        }
        let mut enclosing = users.iter().flat_map(Node::ancestors).take_while(|_| self.tally.allows(1));
        if enclosing.any(|element| element == original) {
            return Ok(None);
        }
        let number =
            *self.copy_numbers.entry((original.id(), Rc::as_ptr(inherited))).or_insert(self.copies.len());
        if number == self.copies.len() {
            self.tally.spend(8 * users.len())?;
            self.copies.push(UseCopy { original, inherited: inherited.clone(), users });
        }
        Ok(Some(format!("#{}", copy_id(number))))
    }

    /// Whether what is written for `node` and its content depends on what it inherits.
    fn depends_on_user(&mut self, node: Node<'a, 'a>, depth: usize) -> Outcome<bool> {
        if depth > MAX_NESTING {
            return Err(limits::too_deep("elements"));
        }
        if let Some(&known) = self.depends_on_user.get(&node.id()) {
            return Ok(known);
        }
        self.depends_on_user.insert(node.id(), false);
        let is_relative = |value: &Value| matches!(value, Value::Relative { .. });
        let mut depends =
            node.has_tag_name("text") || self.cascade.declared(node)?.properties.values().any(is_relative);
        for part in node.children().filter(Node::is_element).chain(source::used_by(node, &self.by_id)) {
            depends = depends || self.depends_on_user(part, depth + 1)?;
        }
        self.depends_on_user.insert(node.id(), depends);
        Ok(depends)
    }

    /// Writing a copy may call for more of them.
    fn write_copies(&mut self) -> Outcome<()> {
        self.output.push_str("<defs>");
        let mut number = 0;
        while let Some(UseCopy { original, inherited, .. }) = self.copies.get(number).cloned() {
            self.present_copy = Some(number);
            self.element(original, &inherited, 1)?;
            number += 1;
        }
        self.output.push_str("</defs>");
        Ok(())
    }
}

fn copy_id(number: usize) -> String {
    format!("graver-copy-{number}")
}

fn escape(text: &str, output: &mut String) {
    let is_special = |byte: u8| matches!(byte, b'&' | b'<' | b'>' | b'"' | 0..0x20 | 0xEF);
    // Folded without an early exit, which is several times faster on long path data.
    if !text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        return output.push_str(text);
    }
    for character in text.chars() {
        match character {
            '&' => output.push_str("&amp;"),
            '<' => output.push_str("&lt;"),
            '>' => output.push_str("&gt;"),
            '"' => output.push_str("&quot;"),
            // Line breaks count as spaces, and XML forbids the rest, which a CSS escape can give.
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => output.push(' '),
            other => output.push(other),
        }
    }
}
