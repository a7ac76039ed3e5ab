//! A graph of polylines, joined wherever they share a point exactly.
//!
//! Each clean-up stage edits the polylines freely, and then rebuilds the graph.

use std::ops::{Index, Range};

use glam::Vec2;
use rayon::prelude::*;

/// A run of points from one node to another, with no junction on the way.
pub(super) struct Chain {
    pub points: Vec<Vec2>,
    pub nodes: [usize; 2],
}

/// A chain as seen from its first (0) or last (1) end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Arm {
    pub chain: usize,
    pub end: usize,
}

pub(super) struct PolylineGraph {
    pub chains: Vec<Chain>,
    /// The arms at each node. A ring has one node with two.
    pub nodes: Vec<Vec<Arm>>,
}

impl PolylineGraph {
    pub fn new(lines: Vec<Vec<Vec2>>) -> Self {
        let (points, neighbours) = share_points(&lines);
        let mut graph = Self { chains: Vec::new(), nodes: Vec::new() };
        let mut node_of: Vec<Option<usize>> = vec![None; points.len()];
        let mut is_passed = vec![false; points.len()];
        let (interior, branching): (Vec<usize>, Vec<usize>) =
            (0..points.len()).partition(|&vertex| neighbours[vertex].len() == 2);
        // Start from ends and junctions. Whatever those walks miss is a ring.
        for start in branching.into_iter().chain(interior) {
            if is_passed[start] {
                continue;
            }
            for &second in &neighbours[start] {
                if is_passed[second] {
                    continue;
                }
                let (mut walk, mut previous, mut here) = (vec![points[start]], start, second);
                while here != start && neighbours[here].len() == 2 {
                    walk.push(points[here]);
                    is_passed[here] = true;
                    (previous, here) = (here, neighbours[here][usize::from(neighbours[here][0] == previous)]);
                }
                walk.push(points[here]);
                let nodes = [(0, start), (1, here)].map(|(end, vertex)| {
                    let node = *node_of[vertex].get_or_insert(graph.nodes.len());
                    graph.nodes.resize_with(graph.nodes.len().max(node + 1), Vec::new);
                    graph.nodes[node].push(Arm { chain: graph.chains.len(), end });
                    node
                });
                graph.chains.push(Chain { points: walk, nodes });
            }
            is_passed[start] = true;
        }
        graph
    }

    pub fn into_lines(self) -> Vec<Vec<Vec2>> {
        self.chains.into_iter().map(|chain| chain.points).collect()
    }

    /// The graph of the chains whose index `keep` accepts.
    pub fn retain(self, keep: impl Fn(usize) -> bool) -> Self {
        if (0..self.chains.len()).all(&keep) {
            return self;
        }
        let kept = self.into_lines().into_iter().enumerate().filter(|line| keep(line.0));
        Self::new(kept.map(|line| line.1).collect())
    }

    /// How many arms meet at each end of a chain.
    pub fn degrees(&self, chain: &Chain) -> [usize; 2] {
        chain.nodes.map(|node| self.nodes[node].len())
    }

    pub fn position(&self, node: usize) -> Vec2 {
        let Arm { chain, end } = self.nodes[node][0];
        let points = &self.chains[chain].points;
        points[end * (points.len() - 1)]
    }

    /// An arm's points, from its node outwards.
    pub fn outwards(&self, arm: Arm) -> Vec<Vec2> {
        let mut points = self.chains[arm.chain].points.clone();
        if arm.end == 1 {
            points.reverse();
        }
        points
    }

    /// For each chain, the label of its connected component, which is the index of one of its nodes.
    pub fn components(&self) -> Vec<usize> {
        let mut labels: Vec<Option<usize>> = vec![None; self.nodes.len()];
        for first in 0..self.nodes.len() {
            let mut open = vec![first];
            while let Some(node) = open.pop() {
                if labels[node].is_none() {
                    labels[node] = Some(first);
                    open.extend(self.nodes[node].iter().map(|arm| self.chains[arm.chain].nodes[1 - arm.end]));
                }
            }
        }
        self.chains.iter().map(|chain| labels[chain.nodes[0]].unwrap_or_default()).collect()
    }
}

/// Adjacency lists, all in one allocation.
struct Neighbours {
    lists: Vec<Range<usize>>,
    slots: Vec<usize>,
}

impl Neighbours {
    /// Each visit of a line to a vertex adds at most two neighbours.
    fn with_room_for(passes: &[usize]) -> Self {
        let mut lists = vec![0..0; passes.len()];
        passes.iter().for_each(|&vertex| lists[vertex].end += 2);
        let mut start = 0;
        for list in &mut lists {
            (*list, start) = (start..start, start + list.end);
        }
        Self { lists, slots: vec![0; start] }
    }

    fn add(&mut self, vertex: usize, neighbour: usize) {
        self.slots[self.lists[vertex].end] = neighbour;
        self.lists[vertex].end += 1;
    }
}

impl Index<usize> for Neighbours {
    type Output = [usize];

    fn index(&self, vertex: usize) -> &[usize] {
        &self.slots[self.lists[vertex].clone()]
    }
}

/// The distinct points, and the neighbours of each.
fn share_points(lines: &[Vec<Vec2>]) -> (Vec<Vec2>, Neighbours) {
    let all = lines.concat();
    let key = |point: Vec2| u64::from(point.y.to_bits()) << 32 | u64::from(point.x.to_bits());
    let mut sorted: Vec<(u64, usize)> = all.iter().map(|&point| key(point)).zip(0..).collect();
    sorted.par_sort_unstable();
    // Equal points take the index of the first, which keeps a line's points together in memory.
    let mut vertices = vec![0; all.len()];
    for equal in sorted.chunk_by(|one, other| one.0 == other.0) {
        equal.iter().for_each(|&(_, place)| vertices[place] = equal[0].1);
    }
    let (mut neighbours, mut start) = (Neighbours::with_room_for(&vertices), 0);
    for line in lines {
        for &[one, other] in vertices[start..start + line.len()].array_windows() {
            if one != other && !neighbours[one].contains(&other) {
                neighbours.add(one, other);
                neighbours.add(other, one);
            }
        }
        start += line.len();
    }
    (all, neighbours)
}
