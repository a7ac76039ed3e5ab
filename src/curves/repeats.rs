//! Finds the items that have the same key, in 8 bytes an item. A set of the keys would outweigh the curves.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rayon::prelude::*;

/// Visits each set of indices below `count` that share a key. The indices of a set ascend.
pub(crate) fn for_each_set<K: Hash + Ord>(
    count: usize,
    key: impl Fn(usize) -> K + Sync,
    mut visit: impl FnMut(&[usize]),
) {
    let hash = |index| BuildHasherDefault::<DefaultHasher>::new().hash_one(key(index)) as u32;
    let mut order: Vec<(u32, u32)> =
        (0..count).into_par_iter().with_min_len(4096).map(|index| (hash(index), index as u32)).collect();
    order.par_sort_unstable();
    let mut indices = Vec::new();
    for same_hash in order.chunk_by(|one, next| one.0 == next.0) {
        indices.clear();
        indices.extend(same_hash.iter().map(|&(_, index)| index as usize));
        indices.sort_by_key(|&index| key(index));
        indices.chunk_by(|&one, &next| key(one) == key(next)).for_each(&mut visit);
    }
}

/// Whether each of `count` items is the first with its key.
pub(crate) fn are_first<K: Hash + Ord>(count: usize, key: impl Fn(usize) -> K + Sync) -> Vec<bool> {
    let mut are_first = vec![false; count];
    for_each_set(count, key, |indices| are_first[indices[0]] = true);
    are_first
}
