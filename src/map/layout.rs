//! The packed words of a feature map. `shaders/` unpacks the same bits.
//!
//! ```text
//! corner   x  gradient x (snorm16) | gradient y (snorm16)
//!          y  kind of the cell it starts (2) | inside (1) | spare (1) | distance (top 28 bits of an f32)
//! narrow      kind, or 3 for a plain cell's corner with no gradient (2) | inside (1) | angle (i14) | distance (15)
//! cell        count (8) | offset of its first arc or list entry (24)
//! arc      x  start: position on its edge (unorm16) | normal (unorm16)
//!          y  end: the same
//!          z  control point x (unorm16) | y (unorm16)
//!          w  centre parameter (unorm16) | start edge (2) | end edge (2)
//! entry       index of a segment
//! segment  0  anchor cell x (i16) | y (i16), flags, start x (f32), start y (f32)
//!          1  b x, b y, a x, a y (f32), of start + 2 b t + a t²
//!
//! In a swept map a corner's distance is d - r + the largest r, and:
//! cell        of a plain cell: r as a share of the largest (unorm16) | its gradient (2 x snorm8)
//! segment  0  flags: follows another (1) | spare (3) | the next one's tangent x (snorm12) | y (snorm16)
//!          2  the radius as r, b and a (f32), of r + 2 b t + a t², and its slope on the next one
//!          3  the arc length in the same form, and the whole curve's, negated if that is closed
//! ```
//! Fields are listed from the lowest bit up.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, Vec2, Vec4};

/// The most segments that a list holds, which bounds the work for one pixel.
pub(crate) const MAX_LIST_ENTRIES: usize = 128;
/// The most arcs, list entries or segment words that a cell's offset can address.
pub(crate) const MAX_POOL_ENTRIES: usize = 1 << 24;

/// The greatest distance of a narrow corner, in steps.
pub(crate) const NARROW_DISTANCES: u32 = 32767;
/// The steps of a narrow corner's angle in a quarter turn. None is more than 2 / this radians.
pub(crate) const NARROW_QUARTER_TURN: f32 = 4096.0;

/// How a cell is decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellKind {
    /// Interpolated from its corners.
    Plain = 0,
    /// Interpolated in triangles, on the pixel's own side of one or two arcs.
    Cut = 1,
    /// From the nearest of a few true segments.
    List = 2,
}

/// Distance and gradient at a cell's top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PackedCorner {
    gradient: [i16; 2],
    distance_and_flags: u32,
}

impl PackedCorner {
    const KIND_BITS: u32 = 3;
    const INSIDE_BIT: u32 = 4;
    const DISTANCE_BITS: u32 = !15;

    #[inline]
    pub fn new(distance: f32, gradient: Vec2) -> Self {
        let mut corner =
            Self { gradient: [0; 2], distance_and_flags: (distance.to_bits() + 8) & Self::DISTANCE_BITS };
        corner.set_gradient(gradient);
        corner
    }

    pub fn distance(self) -> f32 {
        f32::from_bits(self.distance_and_flags & Self::DISTANCE_BITS)
    }

    pub fn gradient(self) -> Vec2 {
        Vec2::new(self.gradient[0].into(), self.gradient[1].into()) * (1.0 / 32767.0)
    }

    #[inline]
    pub fn set_gradient(&mut self, gradient: Vec2) {
        // Adding 1.5 x 2^23 rounds to a whole number in the low bits, with no call to the maths library.
        let sums = gradient * 32767.0 + 12_582_912.0;
        self.gradient = [sums.x.to_bits() as i16, sums.y.to_bits() as i16];
    }

    pub fn kind(self) -> CellKind {
        match self.distance_and_flags & Self::KIND_BITS {
            1 => CellKind::Cut,
            2 => CellKind::List,
            _ => CellKind::Plain,
        }
    }

    /// Whether it holds a kind and a distance that the encoder could have written.
    pub fn is_valid(self) -> bool {
        self.distance_and_flags & Self::KIND_BITS == self.kind() as u32
            && (0.0..=f32::MAX).contains(&self.distance())
    }

    pub fn set_kind(&mut self, kind: CellKind) {
        self.distance_and_flags = self.distance_and_flags & !Self::KIND_BITS | kind as u32;
    }

    pub fn inside(self) -> bool {
        self.distance_and_flags & Self::INSIDE_BIT != 0
    }

    pub fn with_inside(self, inside: bool) -> Self {
        Self { distance_and_flags: self.distance_and_flags | (Self::INSIDE_BIT * u32::from(inside)), ..self }
    }

    /// In one word, with the distance in units of `step`. The gradient is a unit vector or zero.
    pub fn narrowed(self, step: f32) -> u32 {
        let flags = self.distance_and_flags & (Self::KIND_BITS | Self::INSIDE_BIT);
        let distance = ((self.distance() / step + 0.5) as u32).min(NARROW_DISTANCES) << 17;
        if self.gradient == [0; 2] {
            return distance | flags | (Self::KIND_BITS * u32::from(self.kind() == CellKind::Plain));
        }
        let [x, y] = self.gradient.map(f32::from);
        let turn = (1.0 - x / (x.abs() + y.abs())).copysign(y);
        distance | ((turn * NARROW_QUARTER_TURN + 16384.5) as u32 & 16383) << 3 | flags
    }

    /// What [`Self::narrowed`] keeps.
    pub fn of_narrow(word: u32, step: f32) -> Self {
        let has_gradient = word & Self::KIND_BITS != Self::KIND_BITS;
        let turn = ((word << 15) as i32 >> 18) as f32 / NARROW_QUARTER_TURN;
        let gradient = unpack_normal((turn + 2.0) / 4.0) * f32::from(has_gradient);
        let mut corner = Self::new((word >> 17) as f32 * step, gradient);
        corner.distance_and_flags |= word & (Self::INSIDE_BIT | (Self::KIND_BITS * u32::from(has_gradient)));
        corner
    }
}

/// The steepest change of radius that a plain cell holds.
pub(crate) const MAX_FLARE: f32 = 0.5;

/// A run of arcs or list entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct PackedCell(u32);

impl PackedCell {
    /// A plain cell of a swept map that has the largest radius throughout.
    pub const WIDEST: Self = Self(65535);

    pub fn new(offset: usize, count: usize) -> Self {
        Self((offset as u32) << 8 | count as u32)
    }

    pub fn range(self) -> std::ops::Range<usize> {
        let offset = (self.0 >> 8) as usize;
        offset..offset + (self.0 & 255) as usize
    }

    /// A plain cell of a swept map. `radius` is a share of the largest.
    pub fn of_radius(radius: f32, gradient: Vec2) -> Self {
        let [x, y] = (gradient / MAX_FLARE * 127.0)
            .round()
            .to_array()
            .map(|steps| u32::from(steps.max(-127.0) as i8 as u8));
        Self(u32::from(unorm16(radius.into())) | x << 16 | y << 24)
    }

    /// What [`Self::of_radius`] was given.
    pub fn radius(self) -> (f32, Vec2) {
        let gradient = [16, 24].map(|shift| f32::from((self.0 >> shift) as i8));
        (from_unorm16(self.0 as u16), Vec2::from(gradient) * (MAX_FLARE / 127.0))
    }

    /// The same run once `count` entries have been put before its pool.
    pub fn moved_by(self, count: usize) -> Self {
        Self(self.0.wrapping_add((count as u32) << 8))
    }
}

/// Where an arc meets its cell's boundary: one half of a signature (Parilov 2009, 2.6).
#[derive(Clone, Copy, Debug)]
pub(crate) struct ArcEnd {
    /// 0 top, 1 right, 2 bottom, 3 left.
    pub edge: u32,
    /// The x or y of the end within the cell.
    pub along: f64,
    /// The arc's direction of travel here.
    pub tangent: DVec2,
}

impl ArcEnd {
    /// The position on the edge as it is stored. It never reaches a corner, so no arc has zero length.
    fn stored_along(self) -> u16 {
        unorm16(self.along).clamp(1, u16::MAX - 1)
    }

    /// The end within the cell, as the decoder will see it.
    pub fn point(self) -> DVec2 {
        edge_point(self.edge, f64::from(self.stored_along()) / 65535.0)
    }
}

/// The point of a cell's edge at the given x or y.
pub(crate) fn edge_point(edge: u32, along: f64) -> DVec2 {
    let level = f64::from(edge == 1 || edge == 2);
    if edge.is_multiple_of(2) { DVec2::new(along, level) } else { DVec2::new(level, along) }
}

/// A discontinuity segment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PackedArc {
    /// Position on the edge and normal, at each end.
    ends: [[u16; 2]; 2],
    control: [u16; 2],
    centre_u: u16,
    edges: u16,
}

impl PackedArc {
    pub fn new(ends: [ArcEnd; 2], control: DVec2, centre_u: f64) -> Self {
        Self {
            ends: ends.map(|end| [end.stored_along(), pack_normal(end.tangent.perp())]),
            control: control.to_array().map(unorm16),
            centre_u: unorm16(centre_u),
            edges: (ends[0].edge | ends[1].edge << 2) as u16,
        }
    }

    pub fn edges(self) -> [u32; 2] {
        [u32::from(self.edges) & 3, u32::from(self.edges) >> 2 & 3]
    }

    pub fn end_points(self) -> [Vec2; 2] {
        [0, 1].map(|end| edge_point(self.edges()[end], from_unorm16(self.ends[end][0]).into()).as_vec2())
    }

    pub fn normals(self) -> [Vec2; 2] {
        self.ends.map(|end| unpack_normal(from_unorm16(end[1])))
    }

    pub fn control(self) -> Vec2 {
        self.control.map(from_unorm16).into()
    }

    /// Whether the control point is off the chord's middle by more than its rounding.
    #[cfg(feature = "gpu")]
    pub fn is_curved(self) -> bool {
        let [start, end] = self.end_points();
        !self.control().abs_diff_eq(start.midpoint(end), 1e-5)
    }

    pub fn centre_u(self) -> f32 {
        from_unorm16(self.centre_u)
    }
}

fn unorm16(value: f64) -> u16 {
    (value * 65535.0 + 0.5) as u16
}

fn from_unorm16(value: u16) -> f32 {
    f32::from(value) * (1.0 / 65535.0)
}

fn pack_normal(normal: DVec2) -> u16 {
    let x = normal.x / (normal.x.abs() + normal.y.abs());
    unorm16(((1.0 - x).copysign(normal.y) + 2.0) / 4.0)
}

fn unpack_normal(code: f32) -> Vec2 {
    let turn = code * 4.0 - 2.0;
    let x = 1.0 - turn.abs();
    Vec2::new(x, (1.0 - x.abs()).copysign(turn)).normalize()
}

/// The curve carries on from this end of a segment with the same tangent.
pub(crate) const END_SMOOTH: u32 = 1;
/// The points nearest to this end of a segment lie within a filled area.
pub(crate) const END_INSIDE: u32 = 2;

/// A true segment, held relative to the cell where it starts so that f32 lasts at any zoom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PackedSegment {
    anchor: [i16; 2],
    /// The start's flags in bits 0-1, the end's in bits 2-3.
    pub flags: u32,
    start: Vec2,
    pub b: Vec2,
    pub a: Vec2,
}

impl PackedSegment {
    pub fn new(start: DVec2, b: DVec2, a: DVec2, end_flags: [u32; 2]) -> Self {
        let anchor = start.as_i16vec2();
        Self {
            anchor: anchor.to_array(),
            flags: end_flags[0] | end_flags[1] << 2,
            start: (start - anchor.as_dvec2()).as_vec2(),
            b: b.as_vec2(),
            a: a.as_vec2(),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.start.is_finite() && self.b.is_finite() && self.a.is_finite()
    }

    /// The start as seen from the point `p` of `cell`.
    pub fn start_from(&self, cell: IVec2, p: Vec2) -> Vec2 {
        (IVec2::from(self.anchor.map(i32::from)) - cell).as_vec2() + (self.start - p)
    }
}

/// A segment of a swept map. It takes two places in the pool.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PackedSweep {
    pub segment: PackedSegment,
    pub radii: [f32; 4],
    pub lengths: [f32; 4],
}

impl PackedSweep {
    pub fn at(pool: &[PackedSegment], index: u32) -> &Self {
        &bytemuck::cast_slice(&pool[index as usize..][..2])[0]
    }

    pub fn is_finite(&self) -> bool {
        self.segment.is_finite() && (Vec4::from(self.radii) + Vec4::from(self.lengths)).is_finite()
    }

    /// Whether it starts where another ends.
    pub fn follows(&self) -> bool {
        self.segment.flags & 1 != 0
    }

    /// The unit tangent at the start of the next segment, or zero if there is none.
    pub fn onward(&self) -> Vec2 {
        let flags = self.segment.flags & !15;
        (Vec2::new((flags as i16).into(), ((flags >> 16) as i16).into()) / 32767.0).max(Vec2::NEG_ONE)
    }

    /// Makes this the segment before `next`.
    pub fn lead_into(&mut self, next: &mut Self) {
        let (tangent, speed) = next.segment.b.normalize_and_length();
        let [x, y] = [16.0 * (tangent.x * 2047.0).round(), tangent.y * 32767.0]
            .map(|steps| u32::from(steps as i16 as u16));
        self.segment.flags |= x | y << 16;
        self.radii[3] = next.radii[1] / speed;
        next.segment.flags |= 1;
    }
}
