//! The decoder in GLSL ES, cut into the parts that an engine's shader is put together from.
//!
//! Its switches stay switches, so that an engine sets them for each map that it loads.

use std::collections::HashMap;

use super::text::{definition, renamed, switch};
use super::{BINDINGS, MARKS, PAGES, PREFILTER};

/// Built-in functions, and those of `stand_ins.wgsl` that replace them.
const STAND_INS: [(&str, &str); 3] = [
    ("countOneBits", "graver_count_one_bits"),
    ("firstTrailingBit", "graver_first_trailing_bit"),
    ("unpack4x8snorm", "graver_unpack_snorm_bytes"),
];
const NO_INLAYS: &str = "
fn graver_load_inlay(layer: u32) -> Inlay {
    return Inlay(vec4f(0.0), 0.0, 1.0, 0.0, 0.0);
}";

/// Each with its name and its default.
pub(super) type Switches = Vec<(String, bool)>;

#[derive(Default)]
pub(super) struct Embedded {
    /// The switches, as constants that the preprocessor sets, and then the structs and the other constants.
    pub declarations: String,
    pub uniforms: String,
    /// The functions that read those.
    pub loads: Vec<String>,
    /// That of `one_page.wgsl`.
    pub on_page: String,
    pub functions: String,
    /// A fragment shader.
    pub example: String,
}

impl Embedded {
    /// The WGSL to translate, with all that engines call. Its switches are variables, which naga does not fold away.
    pub fn prepare(decoder: &str) -> (String, Switches) {
        let (look, stand_ins) =
            (include_str!("../../shaders/look.wgsl"), include_str!("../../shaders/stand_ins.wgsl"));
        let wgsl = [decoder, PAGES, MARKS, PREFILTER, look, stand_ins, NO_INLAYS].join("\n");
        let (functions, structs) = (declared(&wgsl, "fn "), declared(&wgsl, "struct "));
        let wgsl = renamed(&wgsl, |word| match STAND_INS.iter().find(|names| names.0 == word) {
            Some(names) => Some(names.1.into()),
            None if word.starts_with("graver") || word.starts_with("Graver") => None,
            None if functions.contains(&word) => Some(format!("graver_{word}")),
            None => structs.contains(&word).then(|| format!("Graver{word}")),
        });
        let switches = wgsl.lines().filter_map(switch).map(|(name, is_on)| (name.into(), is_on)).collect();
        (wgsl.replace("\noverride ", "\nvar<private> "), switches)
    }

    /// `glsl` is naga's translation of that.
    pub fn new(switches: Switches, glsl: &str) -> Self {
        let is_switch = |name: &str| switches.iter().any(|switch| switch.0 == name);
        // naga ends a name with an underscore if it ends with a digit.
        let glsl =
            renamed(glsl, |word| word.strip_suffix('_').filter(|name| is_switch(name)).map(Into::into));
        let loads = [declared(BINDINGS, "fn "), declared(NO_INLAYS, "fn ")].concat();
        let mut parts = Self::default();
        for (name, is_on) in &switches {
            let (flag, other) = (definition(name, *is_on), !is_on);
            parts.declarations += &format!(
                "#ifdef {flag}\nconst bool {name} = {other};\n#else\nconst bool {name} = {is_on};\n#endif\n"
            );
        }
        for item in items(&glsl) {
            let head = item.lines().next().unwrap_or_default();
            let name = head.split([' ', '(']).nth(1).unwrap_or_default();
            if head.starts_with("struct ") || head.starts_with("const ") {
                parts.declarations += &item;
            } else if head.contains("uniform ") {
                parts.uniforms += &item;
            } else if name == "main" || head.contains("_location0;") {
                parts.example += &with_switches_in_place(&item, is_switch);
            } else if loads.contains(&name) {
                parts.loads.push(item);
            } else if name == "graver_on_page" {
                parts.on_page = item;
            } else if head.ends_with('{') {
                parts.functions += &(with_switches_in_place(&item, is_switch) + "\n");
            }
        }
        parts
    }
}

/// The names that follow a `keyword` at the start of a line.
fn declared<'a>(wgsl: &'a str, keyword: &str) -> Vec<&'a str> {
    wgsl.lines().filter_map(|line| line.strip_prefix(keyword)?.split(['(', ' ']).next()).collect()
}

/// Each declaration or definition, of one line or of several.
fn items(glsl: &str) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for line in glsl.lines().filter(|line| !line.trim().is_empty()) {
        match items.last_mut().filter(|_| line.starts_with([' ', '}'])) {
            Some(item) => *item += &format!("{line}\n"),
            None => items.push(format!("{line}\n")),
        }
    }
    items
}

/// naga copies a variable before each use. Without the copy a compiler sees at once which code is switched off.
fn with_switches_in_place(function: &str, is_switch: impl Fn(&str) -> bool) -> String {
    let (mut copies, mut kept) = (HashMap::new(), String::new());
    for line in function.lines() {
        let copy =
            line.trim().strip_prefix("bool _e").and_then(|rest| rest.strip_suffix(';')?.split_once(" = "));
        match copy.filter(|copy| is_switch(copy.1)) {
            Some((number, name)) => drop(copies.insert(format!("_e{number}"), name)),
            None => kept += &format!("{line}\n"),
        }
    }
    renamed(&kept, |word| copies.get(word).map(|&name| name.into()))
}
