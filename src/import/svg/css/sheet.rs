//! The rules of a document's style sheets that hold on its page, in the order of the cascade.

use std::collections::HashMap;
use std::rc::Rc;

use cssparser::Token;
use kurbo::Size;
use usvg::roxmltree::{Document, Node};

use super::declaration::{self, Declaration};
use super::selector::{self, List, Selector};
use super::tally::Tally;
use super::{conditions, syntax};
use crate::base::message::Outcome;

/// What keeping a selector or a declaration counts as, so that the limit on steps bounds memory too.
const STEPS_PER_ITEM: usize = 32;
/// Ends a layer's path, as its own rules outrank those of the layers within it.
const OWN_RULES: usize = usize::MAX;

/// One selector with its declarations.
pub(super) struct Rule {
    selectors: List,
    index: usize,
    pub declarations: Rc<[Declaration]>,
    /// The path to its layer. The greater one wins.
    pub layer: Rc<[usize]>,
}

impl Rule {
    pub fn selector(&self) -> &Selector {
        &self.selectors[self.index]
    }
}

#[derive(Default)]
pub(super) struct Sheet {
    /// The weakest first.
    pub rules: Vec<Rule>,
    /// The `initial-value` that `@property` gives to variables.
    pub initial_values: Vec<(Rc<str>, Rc<str>)>,
}

impl Sheet {
    pub fn of(document: &Document, page: Size, tally: &Tally) -> Outcome<Self> {
        let mut reader = Reader { sheet: Self::default(), layers: HashMap::new(), page, tally };
        let top = Place { selectors: None, layer: Rc::new([OWN_RULES]), depth: 0 };
        for node in document.descendants() {
            let is_link = node.has_tag_name("link") && node.attribute("rel") == Some("stylesheet");
            if is_link || node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
                tally.not_understood("a style sheet in another file");
            }
            let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
            if node.has_tag_name("style") && node.attribute("type").is_none_or(is_css) {
                let text: String =
                    node.children().filter(Node::is_text).filter_map(|child| child.text()).collect();
                let media = node.attribute("media").unwrap_or_default();
                reader.block_if(conditions::media(media, page), media, &text, &top)?;
            }
        }
        let mut sheet = reader.sheet;
        sheet
            .rules
            .sort_by(|a, b| (&a.layer, a.selector().specificity).cmp(&(&b.layer, b.selector().specificity)));
        Ok(sheet)
    }
}

/// What lies around a block.
#[derive(Clone)]
struct Place {
    selectors: Option<List>,
    layer: Rc<[usize]>,
    depth: usize,
}

struct Reader<'a> {
    sheet: Sheet,
    /// Layers are numbered as they are first named, by the number of the layer around them and their name.
    layers: HashMap<(Option<usize>, String), usize>,
    page: Size,
    tally: &'a Tally,
}

impl Reader<'_> {
    fn block(&mut self, text: &str, around: &Place) -> Outcome<()> {
        if around.depth > syntax::MAX_DEPTH {
            self.tally.not_understood("deeply nested rules");
            return Ok(());
        }
        let place = Place { depth: around.depth + 1, ..around.clone() };
        let mut declarations = Vec::new();
        for statement in syntax::statements(text) {
            self.tally.spend(STEPS_PER_ITEM)?;
            if statement.block.is_none() && !statement.head.starts_with('@') {
                declarations.extend(declaration::parse(statement.head));
                continue;
            }
            self.add_rules(std::mem::take(&mut declarations), &place)?;
            match (syntax::parts(statement.head).next(), statement.block) {
                (Some(syntax::Part { token: Token::AtKeyword(name), text, .. }), block) => {
                    let prelude = statement.head[text.len()..].trim();
                    self.at_rule(&name.to_ascii_lowercase(), prelude, block, &place)?;
                }
                (_, Some(block)) => self.style_rule(statement.head, block, &place)?,
                _ => {}
            }
        }
        self.add_rules(declarations, &place)
    }

    fn style_rule(&mut self, head: &str, block: &str, place: &Place) -> Outcome<()> {
        self.tally.spend(head.len())?;
        match selector::parse(head, place.selectors.as_ref()) {
            Some(selectors) => self.block(block, &Place { selectors: Some(selectors), ..place.clone() }),
            None => self.block_if(None, head, block, place),
        }
    }

    fn add_rules(&mut self, declarations: Vec<Declaration>, place: &Place) -> Outcome<()> {
        let Some(selectors) = place.selectors.as_ref().filter(|_| !declarations.is_empty()) else {
            return Ok(());
        };
        self.tally.spend(STEPS_PER_ITEM * selectors.len())?;
        let declarations: Rc<[_]> = declarations.into();
        self.sheet.rules.extend((0..selectors.len()).map(|index| Rule {
            selectors: selectors.clone(),
            index,
            declarations: declarations.clone(),
            layer: place.layer.clone(),
        }));
        Ok(())
    }

    /// Reads `block` if its condition `holds`. One that is not understood is named by its `head`.
    fn block_if(&mut self, holds: Option<bool>, head: &str, block: &str, place: &Place) -> Outcome<()> {
        let may_show = |statement: syntax::Statement| {
            statement.block.is_some() || !declaration::parse(statement.head).is_empty()
        };
        match holds {
            Some(true) => self.block(block, place)?,
            None if syntax::statements(block).any(may_show) => self.tally.not_understood(head),
            _ => {}
        }
        Ok(())
    }

    fn at_rule(&mut self, name: &str, prelude: &str, block: Option<&str>, place: &Place) -> Outcome<()> {
        let head = format!("@{name} {prelude}");
        match (name, block) {
            ("media", Some(block)) => {
                self.block_if(conditions::media(prelude, self.page), &head, block, place)?
            }
            ("supports", Some(block)) => self.block_if(conditions::supports(prelude), &head, block, place)?,
            ("layer", Some(block)) => {
                let layer = self.layer(prelude, place)?;
                self.block(block, &Place { layer, ..place.clone() })?;
            }
            ("layer", None) => {
                for name in prelude.split(',') {
                    self.layer(name, place)?;
                }
            }
            ("property", Some(block)) => {
                let mut descriptors =
                    syntax::statements(block).filter_map(|it| syntax::name_and_value(it.head));
                if let Some((_, value)) = descriptors.find(|(name, _)| name == "initial-value") {
                    self.sheet.initial_values.push((prelude.into(), value.into()));
                }
            }
            // A font or an animation is named in a warning where it is used.
            ("charset" | "namespace" | "page" | "font-face" | "counter-style" | "starting-style", _) => {}
            _ if name.ends_with("keyframes") => {}
            _ => self.tally.not_understood(&head),
        }
        Ok(())
    }

    /// The path to the layer `name`. Each layer without a name is a new one.
    fn layer(&mut self, name: &str, place: &Place) -> Outcome<Rc<[usize]>> {
        let mut path = place.layer[..place.layer.len() - 1].to_vec();
        for name in name.trim().splitn(syntax::MAX_DEPTH, '.') {
            self.tally.spend(STEPS_PER_ITEM)?;
            let number = self.layers.len();
            let name = if name.is_empty() { number.to_string() } else { name.to_owned() };
            path.push(*self.layers.entry((path.last().copied(), name)).or_insert(number));
        }
        Ok(path.into_iter().chain([OWN_RULES]).collect())
    }
}
