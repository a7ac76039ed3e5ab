//! The decoder as a module for Bevy's shader composer, naga_oil.

use super::text::{definition, renamed, switch};

/// `StandardMaterial` keeps the bindings below this for itself.
const FIRST_BINDING: u32 = 100;
const HEADER: &str = "\
// Graver's decoder for Bevy, from `graver shader --lang bevy`. Do not edit it.
//
// Its bindings are 100 to 109 of the material's group. Bevy sets no pipeline constants, so the shader
// definition GRAVER_NO_X turns off the switch GRAVER_X, and GRAVER_USE_X turns on one that is off.
#define_import_path graver::decoder
";

/// `wgsl` has its bindings in group 0.
pub(super) fn module(wgsl: &str) -> String {
    let line = |line: &str| {
        if let Some((name, is_on)) = switch(line) {
            let (flag, other) = (definition(name, is_on), !is_on);
            format!("#ifdef {flag}\nconst {name} = {other};\n#else\nconst {name} = {is_on};\n#endif\n")
        } else if let Some((binding, rest)) = binding(line) {
            format!("@group(#{{MATERIAL_BIND_GROUP}}) @binding({}){rest}\n", FIRST_BINDING + binding)
        } else {
            format!("{line}\n")
        }
    };
    // naga would rename these members in the module's header, so naga_oil refuses them.
    let numbered =
        Vec::from_iter(wgsl.lines().filter_map(member).filter(|name| name.ends_with(char::is_numeric)));
    let wgsl = renamed(wgsl, |word| numbered.contains(&word).then(|| format!("{word}_of")));
    format!("{HEADER}\n{}", String::from_iter(wgsl.lines().map(line)))
}

/// The number of the binding that a line declares, and the rest of the line.
fn binding(line: &str) -> Option<(u32, &str)> {
    let (number, rest) = line.strip_prefix("@group(0) @binding(")?.split_once(')')?;
    Some((number.parse().ok()?, rest))
}

/// The name of the struct member that a line declares.
fn member(line: &str) -> Option<&str> {
    line.strip_prefix("    ")?.split_once(": ").map(|(name, _)| name).filter(|name| !name.contains(' '))
}
