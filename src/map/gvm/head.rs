//! The tags of a `.gvm` file's chunks, and the records that describe its maps.

use bytemuck::{Pod, Zeroable};
use glam::UVec2;

use super::container::Tag;
use crate::map::{FeatureMap, Method, Settings, Sweep};

pub(super) const HEAD: Tag = *b"HEAD";
pub(super) const RELIEF: Tag = *b"RELF";
pub(super) const CURVES: Tag = *b"PATH";
/// The arcs, the list entries and the segments.
pub(super) const POOLS: [Tag; 3] = [*b"ARCS", *b"LIST", *b"SEGS"];
// These are of version 2 alone.
pub(super) const MAPS: Tag = *b"MAPS";
pub(super) const SCENE: Tag = *b"SCEN";
pub(super) const SIZES: Tag = *b"SIZE";
pub(super) const ATLAS: Tag = *b"ATLS";
pub(super) const TILES_TABLE: Tag = *b"TILE";

/// The tags of a slice's corners and cells, in version 1.
pub(super) fn slice_tags(slice: usize) -> [Tag; 2] {
    let digit = b'0' + slice as u8;
    [[b'C', b'O', b'R', digit], [b'C', b'E', b'L', digit]]
}

/// The tags of a layer's curves and of their radii, in version 2.
pub(super) fn curve_tags(layer: usize) -> [Tag; 2] {
    [numbered(b"PA", layer), numbered(b"RA", layer)]
}

fn numbered(&[first, second]: &[u8; 2], number: usize) -> Tag {
    [first, second, b'0' + (number / 10) as u8, b'0' + (number % 10) as u8]
}

/// In the order of their numbers in the file.
const METHODS: [Method; 5] =
    [Method::Hybrid, Method::Exact, Method::Classic, Method::Linear, Method::NormalMap];
const TILES: u32 = 1;
const HAS_AREAS: u32 = 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Head {
    pub page_px: [f64; 2],
    pub reach_px: f64,
    pub tolerance_degrees: f64,
    pub grid: u32,
    pub cells: [u32; 2],
    pub slices: u32,
    pub flags: u32,
    pub method: u32,
    pub smoothing: u32,
    pub longest_list: u32,
    pub optimised_cells: u32,
    pub straightened_arcs: u32,
    pub overfull_cells: u32,
    /// Zero if there is none.
    pub sufficient_grid: u32,
}

/// The sizes of a version 2 file's textures, in their own texels.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Sizes {
    pub atlas: UVec2,
    pub corner_words: u32,
    pub table: UVec2,
    pub slices: u32,
    pub levels: UVec2,
    pub level_count: u32,
}

/// One map of a version 2 file.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct MapRecord {
    pub head: Head,
    /// Both zero unless the map is swept.
    pub radius_px: f64,
    pub taper_px: f64,
    pub sweep_flags: u32,
    /// The one whose curves it was encoded from.
    pub layer: u32,
    pub first_slice: u32,
    pub reserved: u32,
    /// The first record and their count, in each pool.
    pub runs: [[u32; 2]; 3],
}

const STROKE_WIDTHS: u32 = 1;
const ARC_LENGTHS: u32 = 2;

impl MapRecord {
    pub fn new(
        map: &FeatureMap,
        layer: usize,
        first_slice: usize,
        [arcs, entries, segment_texels]: [usize; 3],
    ) -> Self {
        let (settings, counts, pools) = (map.settings, map.statistics, &map.pools);
        let sweep = settings.sweep.unwrap_or(Sweep::new(0.0));
        let runs = [
            [arcs, pools.arcs.len()],
            [entries, pools.entries.len()],
            [segment_texels / 2, pools.segments.len()],
        ];
        let head = Head {
            page_px: [map.grid.page.width, map.grid.page.height],
            reach_px: settings.reach_px,
            tolerance_degrees: settings.tolerance_degrees,
            grid: settings.grid,
            cells: map.grid(),
            slices: map.slices.len() as u32,
            flags: TILES * u32::from(settings.tile) + HAS_AREAS * u32::from(settings.areas),
            method: METHODS.iter().take_while(|&&method| method != settings.method).count() as u32,
            smoothing: settings.smoothing,
            longest_list: counts.longest_list as u32,
            optimised_cells: counts.optimised_cells as u32,
            straightened_arcs: counts.straightened_arcs as u32,
            overfull_cells: counts.overfull_cells as u32,
            sufficient_grid: counts.mending_grid.unwrap_or(0),
        };
        Self {
            head,
            radius_px: sweep.radius_px,
            taper_px: sweep.taper_px,
            sweep_flags: STROKE_WIDTHS * u32::from(sweep.stroke_widths)
                + ARC_LENGTHS * u32::from(sweep.arc_lengths),
            layer: layer as u32,
            first_slice: first_slice as u32,
            reserved: 0,
            runs: runs.map(|run| run.map(|number| number as u32)),
        }
    }

    /// `None` if they are none that the encoder could have had.
    pub fn settings(&self) -> Option<Settings> {
        let Self { head, radius_px, taper_px, sweep_flags, .. } = *self;
        // A map has a slice of areas, one of curves, or both.
        let max_slices = 1 + u32::from(head.flags & HAS_AREAS != 0);
        let is_known = head.flags & !(TILES | HAS_AREAS) == 0 && (1..=max_slices).contains(&head.slices);
        let [stroke_widths, arc_lengths] = [STROKE_WIDTHS, ARC_LENGTHS].map(|flag| sweep_flags & flag != 0);
        Some(Settings {
            method: *METHODS.get(head.method as usize).filter(|_| is_known)?,
            grid: head.grid,
            reach_px: head.reach_px,
            tile: head.flags & TILES != 0,
            areas: head.flags & HAS_AREAS != 0,
            tolerance_degrees: head.tolerance_degrees,
            smoothing: head.smoothing,
            sweep: (radius_px != 0.0).then_some(Sweep { radius_px, stroke_widths, taper_px, arc_lengths }),
        })
    }
}
