//! The rules of docs/architecture.md, checked on the source text.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each may import only from those before it.
const FOLDERS: [&str; 16] = [
    "base",
    "curves",
    "mesh",
    "relief",
    "map",
    "shader",
    "encode",
    "import",
    "generate",
    "scene",
    "engraving",
    "carve",
    "gpu",
    "export",
    "viewer",
    "cli",
];
/// Released paths that point down the order.
const RE_EXPORTS: [&str; 1] = ["pub use crate::engraving::Engraving;"];

type ModulePath = Vec<String>;

/// Each module's code, without comments and unit tests.
fn modules(folder: &Path, parent: &[String]) -> BTreeMap<ModulePath, String> {
    let mut found = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = [parent, &[name.to_owned()]].concat();
        if name == "tests" || name == "main" {
            continue;
        } else if path.is_dir() {
            found.extend(modules(&path, &own));
        } else {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code =
                lines.filter(|line| !line.trim_start().starts_with("//") && !RE_EXPORTS.contains(line));
            found.insert(
                if matches!(name, "mod" | "lib") { parent.to_vec() } else { own },
                code.collect::<Vec<_>>().join("\n"),
            );
        }
    }
    found
}

fn source() -> BTreeMap<ModulePath, String> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[])
}

/// Expands the path or `use` tree at the start of `text`, and returns the text after it.
fn expand<'a>(text: &'a str, mut prefix: ModulePath, paths: &mut Vec<ModulePath>) -> &'a str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = expand(rest, prefix.clone(), paths);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let (name, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    match name {
        "crate" => prefix.clear(),
        "super" => drop(prefix.pop()),
        _ => prefix.push(name.to_owned()),
    }
    if let Some(rest) = rest.strip_prefix("::") {
        return expand(rest, prefix, paths);
    }
    paths.push(prefix);
    rest
}

/// The paths that start at one of `roots` in a module's code, made absolute.
fn paths_in(module: &[String], code: &str, roots: &[&str]) -> Vec<ModulePath> {
    let mut paths = Vec::new();
    for (at, _) in roots.iter().flat_map(|root| code.match_indices(root)) {
        if !code[..at].ends_with("::") {
            expand(code[at..].trim_start_matches("pub use "), module.to_vec(), &mut paths);
        }
    }
    paths
}

/// Pairs of siblings, files or folders, of which the first imports from the second.
fn imports(source: &BTreeMap<ModulePath, String>) -> BTreeSet<(ModulePath, ModulePath)> {
    // What the crate's root re-exports counts as an import from where it is defined.
    let from_root = paths_in(&[], &source[&Vec::new()], &["pub use "]);
    let mut edges = BTreeSet::new();
    for (module, code) in source {
        for path in paths_in(module, code, &["crate::", "super::"]) {
            let defined = from_root
                .iter()
                .find(|export| export.last() == path.first() && !source.contains_key(&path[..1]))
                .unwrap_or(&path);
            let Some(fork) = module.iter().zip(defined).position(|(one, other)| one != other) else {
                continue;
            };
            if source.contains_key(&defined[..=fork]) {
                edges.insert((module[..=fork].to_vec(), defined[..=fork].to_vec()));
            }
        }
    }
    edges
}

/// The imports that lie on a circle.
fn circles(mut edges: BTreeSet<(ModulePath, ModulePath)>) -> BTreeSet<(ModulePath, ModulePath)> {
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| {
            before.iter().any(|edge| edge.1 == *from) && before.iter().any(|edge| edge.0 == *to)
        });
        if edges == before {
            return edges;
        }
    }
}

#[test]
fn a_folder_imports_only_from_those_before_it() {
    let rank =
        |module: &[String]| FOLDERS.iter().position(|folder| *folder == module[0]).expect("a known folder");
    let between_folders: Vec<_> =
        imports(&source()).into_iter().filter(|(from, _)| from.len() == 1).collect();
    assert!(between_folders.len() > 2 * FOLDERS.len());
    let upward: Vec<_> = between_folders.iter().filter(|(from, to)| rank(from) < rank(to)).collect();
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn no_files_import_each_other() {
    let mut source = source();
    assert_eq!(circles(imports(&source)), BTreeSet::new());
    *source.get_mut(&["encode", "joints"].map(String::from)[..]).unwrap() +=
        "use super::{pieces::Pieces, Job};";
    assert!(!circles(imports(&source)).is_empty());
}

#[test]
fn graphics_and_window_crates_stay_in_their_folders() {
    for (module, code) in source().iter().filter(|(module, _)| !module.is_empty()) {
        let folder = module[0].as_str();
        assert!(!code.contains("wgpu::") || matches!(folder, "gpu" | "viewer"), "{module:?}");
        assert!(!(code.contains("egui::") || code.contains("winit::")) || folder == "viewer", "{module:?}");
    }
}

#[test]
fn the_library_names_no_flag_and_sets_no_hook() {
    for (module, code) in
        source().iter().filter(|(module, _)| module.first().is_none_or(|folder| folder != "cli"))
    {
        // A generator describes its subcommand, with help and examples.
        let has_help = module.first().is_some_and(|folder| folder == "generate") && code.contains("Form");
        let names_flag = code.split(" --").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
        assert!((has_help || !names_flag) && !code.contains("set_hook"), "{module:?}");
    }
}
