//! The font that a text style or an inline code asks for.

use crate::import::dxf::records::Record;

/// Windows names these fonts' files by a stem and a suffix for the style.
const FILE_STEMS: [(&str, &str); 13] = [
    ("arialn", "Arial Narrow"),
    ("arial", "Arial"),
    ("ariblk", "Arial Black"),
    ("calibri", "Calibri"),
    ("comic", "Comic Sans MS"),
    ("consola", "Consolas"),
    ("cour", "Courier New"),
    ("georgia", "Georgia"),
    ("segoeui", "Segoe UI"),
    ("tahoma", "Tahoma"),
    ("times", "Times New Roman"),
    ("trebuc", "Trebuchet MS"),
    ("verdana", "Verdana"),
];

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Font {
    /// A family or a file's name, which is never opened. Empty for any sans serif.
    pub name: String,
    pub is_bold: bool,
    pub is_italic: bool,
}

impl Font {
    /// A `STYLE` names a file, and in its extended data perhaps the family and its style.
    pub fn of_style(style: &Record) -> Self {
        const ITALIC: u32 = 1 << 24;
        const BOLD: u32 = 1 << 25;
        let mut font = Self::named(style.text(3).unwrap_or_default());
        if let Some(family) = style.text(1000).filter(|&it| !it.is_empty() && it != "AnnotativeData") {
            font.name = Self::named(family).name;
        }
        font.is_bold |= style.number(1071) as u32 & BOLD != 0;
        font.is_italic |= style.number(1071) as u32 & ITALIC != 0;
        font
    }

    /// From a family or the path of a file.
    pub fn named(name: &str) -> Self {
        const MAX_CHARACTERS: usize = 100;
        let name = name.rsplit(['/', '\\']).next().unwrap_or_default().trim();
        let is_plain = |c: &char| c.is_alphanumeric() || " -_.".contains(*c);
        let name: String = name.chars().filter(is_plain).take(MAX_CHARACTERS).collect();
        let is_outline_font =
            |(_, kind): &(&str, &str)| matches!(&*kind.to_lowercase(), "ttf" | "otf" | "ttc");
        let stem = name.rsplit_once('.').filter(is_outline_font).map_or(&*name, |(stem, _)| stem);
        let lower = stem.to_lowercase();
        let known = FILE_STEMS.iter().find_map(|&(stem, family)| {
            let (is_bold, is_italic) = match lower.strip_prefix(stem)? {
                "" => (false, false),
                "b" | "bd" => (true, false),
                "i" | "it" => (false, true),
                "bi" | "z" => (true, true),
                _ => return None,
            };
            Some(Self { name: family.into(), is_bold, is_italic })
        });
        known.unwrap_or_else(|| Self {
            name: stem.trim_end_matches("-Regular").into(),
            is_bold: lower.contains("bold"),
            is_italic: lower.contains("italic") || lower.contains("oblique"),
        })
    }

    /// The generic family that stands in for this font if it is not installed.
    pub fn generic_family(&self) -> &'static str {
        let name = self.name.to_lowercase();
        let has_any = |words: &[&str]| words.iter().any(|word| name.contains(word));
        if has_any(&["cour", "mono", "consol"]) {
            "monospace"
        } else if has_any(&["times", "serif", "georgia", "garamond", "cambria"]) && !has_any(&["sans"]) {
            "serif"
        } else {
            "sans-serif"
        }
    }
}
