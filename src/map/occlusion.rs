//! How much of the sky a straight cut hides from each point of its own cross-section.

use glam::{UVec2, Vec2, Vec4};

use super::decode::field::{Field, smoothstep};
use super::pyramid::Level;
use super::stack::{CutMap, Stack};

/// Samples in each width.
const STEPS: i32 = 63;

/// `occlusion_texture` of `shaders/occlusion.wgsl`.
pub(crate) fn table(stack: &Stack) -> Level {
    let rows = stack.maps.iter().flat_map(|cut| [0, 1].map(|slice| row(cut, slice)));
    Level {
        size: UVec2::new(STEPS as u32 + 1, 2 * stack.maps.len() as u32),
        texels: rows.flatten().collect(),
    }
}

fn row(cut: &CutMap, slice: usize) -> Vec<Vec4> {
    let (walls, foot) = (cut.section.walls(), cut.foot_share());
    // From one width outside an area, or across the curve, to two widths inside. Both coordinates are in widths.
    let section = Vec::from_iter((-STEPS..=2 * STEPS).map(|step| {
        let t = step as f32 / STEPS as f32;
        let field = Field::new(walls.params.width * t.abs(), Vec2::X, t >= 0.0);
        Vec2::new(t, walls.params.steepness * walls.height(slice, &field))
    }));
    // Of the piece from this step to the next.
    let at = |step: i32| hidden_share(&section, (STEPS + step.clamp(-STEPS, 2 * STEPS - 1)) as usize);
    let on_wall = Vec::from_iter((0..=STEPS).map(|step| at(step.min(STEPS - 1))));
    let mean = on_wall.iter().sum::<f32>() / on_wall.len() as f32;
    // The ground beside a wall fades to open, since the map has no distances farther out.
    let faded =
        |step: i32, reach: f32| reach * smoothstep(2.0 - 2.0 * step as f32 / (reach * STEPS as f32).max(1.0));
    let texel = |(step, wall): (i32, f32)| {
        Vec4::new(
            wall,
            at(-1 - step) * faded(step, 1.0),
            at(2 * STEPS - step) * faded(STEPS - step, foot),
            mean,
        )
    };
    (0..).zip(on_wall).map(texel).collect()
}

/// Of the cosine-weighted sky, from the middle of a piece of a section that runs on without end. What stays open is half
/// the sum of the sines from the normal to the two horizons.
fn hidden_share(section: &[Vec2], piece: usize) -> f32 {
    let (point, along) =
        (section[piece].midpoint(section[piece + 1]), (section[piece + 1] - section[piece]).normalize());
    let horizon = |side: &[Vec2]| {
        side.iter().map(|far| (far.y - point.y) / (far.x - point.x).abs()).fold(0.0, f32::max)
    };
    let (left, right) =
        (Vec2::new(1.0, -horizon(&section[..=piece])), Vec2::new(1.0, horizon(&section[piece + 1..])));
    1.0 - 0.5 * along.dot(left.normalize() + right.normalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_v_of_a_right_angle_hides_half_the_sky_at_its_crease() {
        let section = Vec::from_iter(
            (-2000..=2000).map(|step| step as f32 / 1000.0).map(|x| Vec2::new(x, x.abs().min(1.0))),
        );
        let tilted = 0.5 - 0.5 * 0.5_f32.sqrt();
        for (piece, truth) in [(2000, 0.5), (1999, 0.5), (2999, tilted), (3500, 0.0)] {
            assert!((hidden_share(&section, piece) - truth).abs() < 1e-3, "{piece}");
        }
    }
}
