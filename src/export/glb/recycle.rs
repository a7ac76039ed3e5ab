//! Lets new objects take the places of those that they made useless.
//!
//! An export only appends to a document's lists. Nothing that was there is ever renumbered, since extensions
//! that Graver does not know may point to it.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

/// Each list, and the paths of the indices that point into it. A list points only to those after it.
const LISTS: [(&str, &[&str]); 6] = [
    ("meshes", &["nodes/*/mesh", "meshes/*/extensions/GRAVER_relief/mesh"]),
    ("materials", &["meshes/**/material"]),
    (
        "accessors",
        &[
            "meshes/*/primitives/*/attributes/*",
            "meshes/*/primitives/*/indices",
            "meshes/*/primitives/*/targets/*/*",
            "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*",
            "skins/*/inverseBindMatrices",
            "animations/*/samplers/*/input",
            "animations/*/samplers/*/output",
        ],
    ),
    ("textures", &["materials/**/index"]),
    ("images", &["textures/**/source"]),
    ("bufferViews", &["**/bufferView"]),
];

/// What a document held before it was changed.
pub(super) struct Ledger {
    /// For each list, its length and the items that were in use.
    before: [(usize, BTreeSet<usize>); LISTS.len()],
    /// For a list and a new item, the old one that it stands in for.
    pub originals: HashMap<(&'static str, usize), usize>,
}

impl Ledger {
    pub fn new(json: &mut Value) -> Self {
        let before =
            LISTS.map(|(list, paths)| (json[list].as_array().map_or(0, Vec::len), used(json, paths)));
        Self { before, originals: HashMap::new() }
    }

    /// New items that nothing uses are dropped. One whose original is still in use gets a name of its own.
    pub fn recycle(self, json: &mut Value) {
        for ((list, paths), (old_count, used_before)) in LISTS.into_iter().zip(self.before) {
            let used = used(json, paths);
            let Some(items) = json.get_mut(list).and_then(Value::as_array_mut) else { continue };
            let mut free: BTreeSet<usize> =
                used_before.range(..old_count).filter(|old| !used.contains(old)).copied().collect();
            let added = items
                .split_off(old_count)
                .into_iter()
                .zip(old_count..)
                .filter(|(_, index)| used.contains(index));
            let with_heir = |(item, index): (Value, usize)| {
                (
                    item,
                    index,
                    self.originals.get(&(list, index)).copied().filter(|original| free.remove(original)),
                )
            };
            let mut moves = HashMap::new();
            for (mut item, index, inherited) in added.map(with_heir).collect::<Vec<_>>() {
                if let Some(Value::String(name)) = item.get_mut("name")
                    && inherited.is_none()
                    && self.originals.contains_key(&(list, index))
                {
                    *name += "_engraved";
                }
                let place = inherited.or_else(|| free.pop_first()).unwrap_or_else(|| {
                    items.push(Value::Null);
                    items.len() - 1
                });
                items[place] = item;
                moves.insert(index, place);
            }
            // glTF allows no empty list.
            if items.is_empty() {
                json.as_object_mut().map(|root| root.shift_remove(list));
            }
            for path in paths {
                visit(json, path, &mut |value| {
                    whole(value)
                        .and_then(|index| moves.get(&index))
                        .into_iter()
                        .for_each(|&place| *value = place.into())
                });
            }
        }
    }
}

/// glTF allows an index to be written as `2.0`.
pub(super) fn whole(value: &Value) -> Option<usize> {
    value.as_f64().map(|number| number as usize)
}

/// Each value at a path, in which `*` stands for any key or index and `**` for any number of them.
pub(super) fn visit(value: &mut Value, path: &str, visitor: &mut dyn FnMut(&mut Value)) {
    let (step, rest) = path.split_once('/').unwrap_or((path, ""));
    match step {
        "" => return visitor(value),
        "*" => {}
        "**" => visit(value, rest, visitor),
        key => return value.get_mut(key).into_iter().for_each(|child| visit(child, rest, visitor)),
    }
    let below = if step == "*" { rest } else { path };
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| visit(item, below, visitor)),
        Value::Object(members) => members
            .iter_mut()
            .filter(|(key, _)| *key != "extras")
            .for_each(|(_, member)| visit(member, below, visitor)),
        _ => {}
    }
}

fn used(json: &mut Value, paths: &[&str]) -> BTreeSet<usize> {
    let mut used = BTreeSet::new();
    paths.iter().for_each(|path| visit(json, path, &mut |value| used.extend(whole(value))));
    used
}
