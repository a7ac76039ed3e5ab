//! The heights whose slopes are nearest to given ones, by Gauss-Seidel sweeps from coarse to fine.

use glam::Vec2;
use kurbo::Size;

use crate::curves::grid::Grid;

const SWEEPS: usize = 12;

/// In pixels. The `slopes` have y down, and are of the grid's whole `page`.
pub(super) fn integrate(slopes: &Grid<Vec2>, page: Size) -> Grid<f32> {
    let (count, cell) = (
        slopes.values.len(),
        Vec2::new(page.width as f32 / slopes.size[0] as f32, page.height as f32 / slopes.size[1] as f32),
    );
    let mut heights = Grid::new(page, false, slopes.size, vec![0.0; count]);
    if count == 1 {
        return heights;
    }
    let size = slopes.size.map(|side| side.div_ceil(2));
    let mut coarse = Grid::new(page, false, size, vec![Vec2::ZERO; size[0] * size[1]]);
    coarse.values = (0..coarse.values.len()).map(|index| slopes.at(coarse.centre(index))).collect();
    let coarse = integrate(&coarse, page);
    heights.values = (0..count).map(|index| coarse.at(slopes.centre(index))).collect();
    // Coarse grids are cheap, and their errors are the ones that last.
    for _ in 0..SWEEPS * (1_000_000 / count).clamp(1, 30) / 2 {
        for index in (0..count).chain((0..count).rev()) {
            let steps = [-Vec2::X, Vec2::X, -Vec2::Y, Vec2::Y].map(|way| way * cell);
            let others = slopes.neighbours(index).into_iter().zip(steps).filter(|other| other.0 != index);
            let votes = others.map(|(other, step)| {
                Vec2::new(
                    heights.values[other] - 0.5 * (slopes.values[index] + slopes.values[other]).dot(step),
                    1.0,
                )
            });
            let sum: Vec2 = votes.sum();
            heights.values[index] = sum.x / sum.y;
        }
    }
    heights
}
