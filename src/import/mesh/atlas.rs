//! Which triangle covers each texel of one UV layout, and where that leads in another.

use glam::{Affine2, UVec2, Vec2};

use crate::mesh::raster::texels_near;

/// Triangles also take the texels this near to them, so that filtering finds no foreign values.
const GUTTER_TEXELS: f32 = 2.0;
/// The share of the covered texels that may lead to two places.
const MAX_CONFLICTS: f32 = 0.02;
/// A layout that needs more than both of these overlaps itself many times.
const MAX_VISITS_PER_TEXEL: usize = 16;
const MAX_VISITS_PER_TRIANGLE: usize = 256;

pub(super) struct Atlas {
    size: UVec2,
    /// From the first layout to the second, for each triangle that has an area.
    transforms: Vec<Affine2>,
    /// For each texel, an index into `transforms`.
    owners: Vec<u32>,
}

impl Atlas {
    /// `from` lies in the unit square. `None` if it has no area, or overlaps itself where `to` does not.
    pub fn new(from: &[[Vec2; 3]], to: &[[Vec2; 3]], size: UVec2) -> Option<Self> {
        let texel_count = size.element_product() as usize;
        let mut atlas = Self { size, transforms: Vec::new(), owners: vec![0; texel_count] };
        let mut depths = vec![f32::NEG_INFINITY; texel_count];
        let (mut covered, mut conflicts) = (0usize, 0usize);
        let mut visits_left = MAX_VISITS_PER_TEXEL * texel_count + MAX_VISITS_PER_TRIANGLE * from.len();
        let span = |[a, b, c]: [Vec2; 3]| Affine2::from_cols(b - a, c - a, a);
        for (&from, &to) in from.iter().zip(to) {
            let transform = span(to) * span(from).inverse();
            if !transform.is_finite() {
                continue;
            }
            for (texel, depth) in
                texels_near(from.map(|corner| corner * size.as_vec2()), GUTTER_TEXELS, size.x, 0..size.y)
            {
                visits_left = visits_left.checked_sub(1)?;
                let index = (texel.y * size.x + texel.x) as usize;
                covered += usize::from(depth > 0.0);
                if depth.min(depths[index]) > 0.01 {
                    let [old, new] = [atlas.transforms[atlas.owners[index] as usize], transform]
                        .map(|transform| transform.transform_point2(texel.as_vec2() / size.as_vec2()));
                    conflicts += usize::from(!old.abs_diff_eq(new, 1e-3));
                }
                if depth > depths[index] {
                    (depths[index], atlas.owners[index]) = (depth, atlas.transforms.len() as u32);
                }
            }
            atlas.transforms.push(transform);
        }
        // Coarse mipmaps reach past the gutter, so the remaining texels continue their neighbours.
        for index in (1..texel_count).filter(|&index| depths[index] == f32::NEG_INFINITY) {
            atlas.owners[index] = atlas.owners[index - 1];
        }
        (covered > 0 && conflicts as f32 <= MAX_CONFLICTS * covered as f32).then_some(atlas)
    }

    pub fn transform_at(&self, point: Vec2) -> Affine2 {
        let texel = (point * self.size.as_vec2()).as_uvec2().min(self.size - 1);
        self.transforms[self.owners[(texel.y * self.size.x + texel.x) as usize] as usize]
    }
}
