//! From the bytes of an SVG file to its XML.

use std::collections::HashMap;

use encoding_rs::Encoding;
use usvg::roxmltree::{self, Document, Node, ParsingOptions};

use crate::base::files;
use crate::base::message::{Outcome, Warnings};
use crate::base::text;
use crate::import::limits;

pub(super) const NOT_SVG: &str = "it is not an SVG drawing; export it as SVG";
const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];
pub(super) const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// The file's text, unpacked, decoded and rid of the harmless faults that XML forbids.
pub(super) fn text(bytes: &[u8], warnings: &mut Warnings) -> Outcome<String> {
    let unpacked;
    let bytes = if bytes.starts_with(&GZIP_MAGIC) {
        unpacked = files::read_bounded(flate2::read::GzDecoder::new(bytes))
            .map_err(|_| "its compressed data is cut short or damaged; save or download it again")?
            .ok_or_else(|| files::too_large("unpacked, it"))?;
        &unpacked
    } else {
        bytes
    };
    let decoded = text::decode(bytes, declared_encoding(bytes), warnings);
    let is_padding = |c: char| c.is_whitespace() || c.is_control() || c == '\u{FEFF}';
    let mut text = decoded.trim_matches(is_padding).to_owned();
    if !text.starts_with('<') {
        return Err(NOT_SVG.into());
    }
    // SVG that is copied out of a web page relies on HTML to declare this prefix.
    if text.contains("xlink:")
        && !text.contains("xmlns:xlink")
        && let Some(root) = text.find("<svg")
    {
        text.insert_str(root + "<svg".len(), &format!(" xmlns:xlink=\"{XLINK}\""));
    }

    Ok(text)
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = String::from_utf8_lossy(bytes.split(|&byte| byte == b'>').next()?);
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
}

/// External entities are never fetched.
pub(super) fn parse(text: &str) -> Outcome<Document<'_>> {
    // Comments and the space between elements are nodes too.
    let nodes_limit = 4 * limits::MAX_ELEMENTS as u32;
    let options = ParsingOptions { allow_dtd: true, nodes_limit, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => limits::too_many_elements(),
        _ if !text.contains("svg") => NOT_SVG.into(),
        _ if !text.contains("svg>") && !text.ends_with("/>") => CUT_SHORT.into(),
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => CUT_SHORT.into(),
        other => format!("its XML is malformed ({other}); correct that place or save it again"),
    })?;
    if document.root_element().has_tag_name("svg") { Ok(document) } else { Err(NOT_SVG.into()) }
}

const CUT_SHORT: &str = "the file is cut short; save or download it again";

/// The last value that the `style` attribute gives to any of `properties`.
pub(super) fn inline_style<'a>(node: Node<'a, '_>, properties: &[&str]) -> Option<&'a str> {
    let mut declarations = node.attribute("style")?.split(';').filter_map(|it| it.split_once(':'));
    Some(declarations.rfind(|(name, _)| properties.contains(&name.trim()))?.1.trim())
}

/// What `node` links to.
pub(super) fn href<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let plain = node.attributes().find(|found| found.name() == "href" && found.namespace().is_none());
    plain.map(|found| found.value()).or_else(|| node.attribute((XLINK, "href"))).map(str::trim)
}

/// The first element with each id.
pub(super) fn elements_by_id<'a>(document: &'a Document<'a>) -> HashMap<&'a str, Node<'a, 'a>> {
    document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect()
}

/// What `node` copies, if it is a `use`.
pub(super) fn used_by<'a>(node: Node, by_id: &HashMap<&str, Node<'a, 'a>>) -> Option<Node<'a, 'a>> {
    let link = node.has_tag_name("use").then(|| href(node))??;
    by_id.get(svgtypes::IRI::from_str(link).ok()?.0).copied()
}
