//! Potential flow around filled areas, by point vortices along their boundaries (Rosenhead 1931).
//!
//! Each boundary is a streamline, so the stream function is constant on it, and no flow circles it.

use std::f64::consts::TAU;
use std::path::Path;

use kurbo::{Affine, ParamCurve, Point, Shape, Vec2};
use rayon::prelude::*;

use super::{Domain, Symmetry, open_curves};
use crate::curves::grid::{Grid, to_f32};
use crate::curves::{Segment, paths, to_path};
use crate::{Error, Result};

/// Along the page's longer side.
const CELLS: f64 = 320.0;
/// About this many vortices are shared among the boundaries by their lengths.
const VORTICES: f64 = 500.0;
const MAX_UNKNOWNS: usize = 1500;
/// A slower flow than this, against 1 far away, counts as none: it is that of a closed pocket.
const STILL: f64 = 0.02;

/// The flow that runs at this angle far from the areas of a drawing.
pub(super) fn flow_around(
    path: &Path,
    degrees: f64,
    domain: Domain,
    symmetry: Symmetry,
) -> Result<Grid<glam::Vec2>> {
    let (network, far) = (open_curves(path)?, Vec2::from_angle(degrees.to_radians()));
    let onto_page = Affine::scale_non_uniform(
        domain.page.width / network.page().width,
        domain.page.height / network.page().height,
    );
    let boundary = Vec::from_iter(network.filled_area(false)?.into_iter().map(|segment| onto_page * segment));
    let step_px = boundary.iter().map(|segment| segment.rough_length()).sum::<f64>() / VORTICES;
    let loops = Vec::from_iter(
        paths(&boundary).map(|path| evenly_spaced(path, step_px)).filter(|points| points.len() > 2),
    );
    let vortices = Vec::from_iter(
        loops.iter().enumerate().flat_map(|(index, points)| points.iter().map(move |&point| (index, point))),
    );
    if loops.is_empty() || vortices.len() + loops.len() > MAX_UNKNOWNS {
        return Err(Error::read(
            path.display(),
            "the flow needs a few filled areas to pass around; give it from 1 to about 100",
        ));
    }

    // The unknowns are each vortex's strength, and then each boundary's constant.
    let at_vortex = |&(own, point): &(usize, Point)| {
        let spacing = loops[own][0].distance(loops[own][1]);
        let logs =
            vortices.iter().map(|&(_, other)| (point.distance(other).max(spacing / TAU) / step_px).ln());
        logs.chain((0..loops.len()).map(|index| -f64::from(index == own)))
            .chain([-far.cross(point.to_vec2())])
            .collect()
    };
    let no_circulation = |own: usize| {
        vortices.iter().map(|vortex| f64::from(vortex.0 == own)).chain(vec![0.0; loops.len() + 1]).collect()
    };
    let strengths =
        solve(vortices.iter().map(at_vortex).chain((0..loops.len()).map(no_circulation)).collect());

    let (mut grid, areas) = (
        domain.filled_grid(domain.cells(domain.page.max_side() / CELLS), glam::Vec2::ZERO),
        to_path(&boundary),
    );
    let bounds = areas.bounding_box();
    let power = |index: usize| {
        let point = grid.centre(index);
        let induced = |(&(_, vortex), strength): (&(usize, Point), &f64)| {
            -strength * (point - vortex).turn_90()
                / point.distance_squared(vortex).max(0.1 * step_px * step_px)
        };
        let velocity = far + vortices.iter().zip(&strengths).map(induced).sum::<Vec2>();
        let speed = velocity.hypot();
        let is_moving = speed > STILL && !(bounds.contains(point) && areas.winding(point) != 0);
        if is_moving { to_f32(speed * symmetry.raise(velocity / speed)) } else { glam::Vec2::ZERO }
    };
    grid.values = (0..grid.values.len()).into_par_iter().map(power).collect();
    Ok(grid)
}

/// Points about `step_px` apart round a loop.
fn evenly_spaced(path: &[Segment], step_px: f64) -> Vec<Point> {
    let fine = Vec::from_iter(path.iter().flat_map(|segment| {
        (0..8).map(|step| segment.to_quad().subsegment(f64::from(step) / 8.0..f64::from(step + 1) / 8.0))
    }));
    let length: f64 = fine.iter().map(|part| part.p0.distance(part.p2)).sum();
    let (count, mut points, mut passed) = ((length / step_px).round(), Vec::new(), 0.0);
    for part in fine {
        let chord = part.p0.distance(part.p2);
        while (points.len() as f64 + 0.5) * length / count < passed + chord {
            points.push(part.eval(((points.len() as f64 + 0.5) * length / count - passed) / chord));
        }
        passed += chord;
    }
    points
}

/// Gaussian elimination with partial pivoting. Each row ends with its right side.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let count = rows.len();
    for column in 0..count {
        let pivot = (column..count)
            .max_by(|&one, &other| rows[one][column].abs().total_cmp(&rows[other][column].abs()));
        rows.swap(column, pivot.unwrap_or(column));
        let (done, rest) = rows.split_at_mut(column + 1);
        rest.par_iter_mut().with_min_len(64).for_each(|row| {
            let factor = row[column] / done[column][column];
            row[column..]
                .iter_mut()
                .zip(&done[column][column..])
                .for_each(|(value, above)| *value -= factor * above);
        });
    }
    let mut unknowns = vec![0.0; count];
    for (index, row) in rows.iter().enumerate().rev() {
        unknowns[index] = (row[count]
            - row.iter().zip(&unknowns).skip(index + 1).map(|(factor, known)| factor * known).sum::<f64>())
            / row[index];
    }
    unknowns
}
