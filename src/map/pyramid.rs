//! Mipmaps on the CPU, built and sampled as `shaders/levels.wgsl` and a GPU's sampler do.

use glam::{BVec2, IVec2, UVec2, Vec2, Vec4};
use rayon::prelude::*;

use super::slice::points;

/// As in `shaders/relief.wgsl` and `shaders/distant.wgsl`.
pub(crate) const DISTANT_FROM: f32 = 2.5;
pub(crate) const DISTANT_FULL: f32 = 5.5;
pub(crate) const LEVELS_FROM: f32 = 1.7;

/// One image of a pyramid.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Level {
    pub size: UVec2,
    pub texels: Vec<Vec4>,
}

impl Level {
    pub fn from_fn(size: UVec2, texel: impl Fn(IVec2) -> Vec4 + Sync) -> Self {
        let (width, count) = (size.x as usize, size.x as usize * size.y as usize);
        let at = |index: usize| IVec2::new((index % width) as i32, (index / width) as i32);
        Self { size, texels: (0..count).into_par_iter().map(|index| texel(at(index))).collect() }
    }

    fn texel(&self, at: IVec2, wrap: BVec2) -> Vec4 {
        let size = self.size.as_ivec2();
        let at = IVec2::select(wrap, at.rem_euclid(size), at.clamp(IVec2::ZERO, size - 1));
        self.texels[at.y as usize * self.size.x as usize + at.x as usize]
    }

    fn sample(&self, uv: Vec2, wrap: BVec2) -> Vec4 {
        let position = uv * self.size.as_vec2() - 0.5;
        let (first, share) = (position.floor().as_ivec2(), position - position.floor());
        let row = |y: i32| {
            self.texel(first + IVec2::new(0, y), wrap)
                .lerp(self.texel(first + IVec2::new(1, y), wrap), share.x)
        };
        row(0).lerp(row(1), share.y)
    }

    fn halved(&self) -> Self {
        let size = halved(self.size);
        let ratio = self.size.as_vec2() / size.as_vec2();
        Self::from_fn(size, |at| {
            box_taps(at.as_vec2() * ratio, ratio)
                .map(|(at, weight)| weight * self.texel(at, BVec2::FALSE))
                .sum()
        })
    }
}

/// The unit squares under a box that starts at or past zero, each with its share of the box.
pub(crate) fn box_taps(start: Vec2, size: Vec2) -> impl Iterator<Item = (IVec2, f32)> {
    points(start.as_uvec2(), (start + size).ceil().as_uvec2()).map(move |square| {
        let shares = ((square.as_vec2() + 1.0).min(start + size) - square.as_vec2().max(start)) / size;
        (square.as_ivec2(), shares.x * shares.y)
    })
}

fn halved(size: UVec2) -> UVec2 {
    (size / 2).max(UVec2::ONE)
}

/// The size of each level, from `size` down to one texel.
pub(crate) fn level_sizes(size: UVec2) -> impl Iterator<Item = UVec2> {
    std::iter::successors(Some(size), |&size| (size != UVec2::ONE).then(|| halved(size)))
}

/// The texels in all levels together.
pub(crate) fn texel_count(size: UVec2) -> usize {
    level_sizes(size).map(|size| size.x as usize * size.y as usize).sum()
}

/// An image with its box-filtered levels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pyramid {
    pub levels: Vec<Level>,
}

impl Pyramid {
    pub fn new(finest: Level) -> Self {
        let coarser = |level: &Level| (level.size != UVec2::ONE).then(|| level.halved());
        Self { levels: std::iter::successors(Some(finest), coarser).collect() }
    }

    pub fn size(&self) -> UVec2 {
        self.levels[0].size
    }

    /// Trilinear.
    pub fn sample(&self, uv: Vec2, level: f32, wrap: BVec2) -> Vec4 {
        let last = self.levels.len() - 1;
        let finer = (level as usize).min(last);
        let value = self.levels[finer].sample(uv, wrap);
        if finer == last || level.fract() == 0.0 {
            return value;
        }
        value.lerp(self.levels[finer + 1].sample(uv, wrap), level.fract())
    }
}
