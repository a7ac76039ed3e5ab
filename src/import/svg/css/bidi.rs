//! Spells `direction` and `unicode-bidi` as Unicode's control characters (UAX 9), since usvg reads
//! neither and runs every chunk of text left to right.

use usvg::roxmltree::Node;

const RIGHT_TO_LEFT_ISOLATE: char = '\u{2067}';
const RIGHT_TO_LEFT_MARK: char = '\u{200F}';
/// No script before Hebrew runs right to left.
const FIRST_RIGHT_TO_LEFT: char = '\u{590}';

/// The characters that begin and end an element's text.
type Embedding = (&'static str, &'static str);

/// Follows the writing of one `text` element.
///
/// Control characters go next to visible ones, so that spaces at the ends collapse as they would without.
#[derive(Default)]
pub(super) struct Bidi {
    is_right_to_left: bool,
    /// Whether the present chunk has had a visible character.
    has_begun: bool,
    /// Of the open elements, the outermost first.
    embeddings: Vec<Option<Embedding>>,
    /// How many of those have begun in the present chunk.
    begun_embeddings: usize,
    /// Where the last visible character ends in the output.
    visible_end: usize,
}

impl Bidi {
    /// `None` if `text` places or turns its characters one by one, so that none can be added.
    pub fn of(text: Node) -> Option<Self> {
        let is_list = |list: &str| svgtypes::LengthListParser::from(list).nth(1).is_some();
        let mut lists = text
            .descendants()
            .flat_map(|node| ["x", "y", "dx", "dy", "rotate"].map(|name| node.attribute(name)));
        (!lists.any(|list| list.is_some_and(is_list))).then(Self::default)
    }

    /// To be called before the start tag of `node` is written.
    pub fn enter(
        &mut self,
        node: Node,
        is_right_to_left: bool,
        unicode_bidi: Option<&str>,
        output: &mut String,
    ) {
        let is_placed = node.has_attribute("x") || node.has_attribute("y");
        if is_placed || matches!(node.tag_name().name(), "text" | "textPath") {
            if self.has_begun && self.is_right_to_left {
                // Spaces that end a chunk would otherwise go to its right.
                output.push(RIGHT_TO_LEFT_MARK);
            }
            (self.is_right_to_left, self.has_begun, self.begun_embeddings) = (is_right_to_left, false, 0);
        }
        let embedding = unicode_bidi.and_then(|mode| embedding(mode, is_right_to_left)).filter(|_| {
            let mut texts = node.descendants().filter(Node::is_text).filter_map(|node| node.text());
            is_right_to_left
                || self.is_right_to_left
                || texts.any(|text| text.chars().any(|c| c >= FIRST_RIGHT_TO_LEFT))
        });
        self.embeddings.push(embedding);
    }

    pub fn leave(&mut self, output: &mut String) {
        let embedding = self.embeddings.pop().flatten();
        if self.begun_embeddings > self.embeddings.len() {
            self.begun_embeddings -= 1;
            let end = embedding.map_or("", |embedding| embedding.1);
            output.insert_str(self.visible_end, end);
            self.visible_end += end.len();
        }
    }

    /// Writes `text`, which is already escaped.
    pub fn write(&mut self, text: &str, output: &mut String) {
        let (spaces, rest) = text.split_at(text.len() - text.trim_ascii_start().len());
        output.push_str(spaces);
        if rest.is_empty() {
            return;
        }
        if self.is_right_to_left && !self.has_begun {
            output.push(RIGHT_TO_LEFT_ISOLATE);
        }
        output.extend(self.embeddings[self.begun_embeddings..].iter().flatten().map(|embedding| embedding.0));
        (self.has_begun, self.begun_embeddings) = (true, self.embeddings.len());
        self.visible_end = output.len() + rest.trim_ascii_end().len();
        output.push_str(rest);
    }
}

/// As in the table of CSS Writing Modes 3, section 2.4.2.
fn embedding(unicode_bidi: &str, is_right_to_left: bool) -> Option<Embedding> {
    Some(match (unicode_bidi, is_right_to_left) {
        ("embed", false) => ("\u{202A}", "\u{202C}"),
        ("embed", true) => ("\u{202B}", "\u{202C}"),
        ("isolate", false) => ("\u{2066}", "\u{2069}"),
        ("isolate", true) => ("\u{2067}", "\u{2069}"),
        ("bidi-override", false) => ("\u{202D}", "\u{202C}"),
        ("bidi-override", true) => ("\u{202E}", "\u{202C}"),
        ("isolate-override", false) => ("\u{2068}\u{202D}", "\u{202C}\u{2069}"),
        ("isolate-override", true) => ("\u{2068}\u{202E}", "\u{202C}\u{2069}"),
        ("plaintext", _) => ("\u{2068}", "\u{2069}"),
        _ => return None,
    })
}
