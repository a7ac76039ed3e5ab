//! The attractors of a directed field, and the boundaries between their basins.
//!
//! Reich, Kasten and Scheuermann (2014) iterate a matrix of the flux between cells, which blurs a boundary over
//! many cells. An engraving needs it sharp, so here points are followed along the field and the boundary is bisected.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::basins::Basins;
//! use graver::generate::field::Field;
//!
//! let field = Field::new(&"sink:0.3,0.5+sink:0.7,0.5".parse()?, (100.0, 100.0).into(), false)?;
//! let basins = Basins::new(&field, &Progress::default())?;
//! assert_eq!((basins.attractors.len(), basins.boundaries.len()), (2, 1));
//! # Ok::<(), graver::Error>(())
//! ```

mod generator;

use glam::DVec3;
use kurbo::{Point, Vec2};
use rayon::prelude::*;

pub(crate) use generator::Recipe;

use super::chains::{self, Crack};
use super::field::{Field, Symmetry};
use crate::curves::grid::Grid;
use crate::{Error, Progress, Result, Setting};

/// Along the page's longer side. A line is followed in steps of one.
const CELLS: f64 = 96.0;
const MAX_STEPS: usize = 700;
const BISECTIONS: u32 = 9;

/// Where a line ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Attractor(usize),
    LeavesPage,
    /// It is closed, or the field vanishes.
    Stays,
}

/// In page px.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Basins {
    /// A sink is one point, and a limit cycle a closed polyline.
    pub attractors: Vec<Vec<Point>>,
    /// Polylines between points whose lines end differently.
    pub boundaries: Vec<Vec<Point>>,
}

struct Search<'a> {
    field: &'a Field,
    cell_px: f64,
    /// The attractor that each cell lies on.
    captures: Grid<Option<usize>>,
}

impl Basins {
    /// # Errors
    /// If the field is not directed, or the work is cancelled.
    pub fn new(field: &Field, progress: &Progress) -> Result<Self> {
        if field.symmetry() != Symmetry::Directed {
            return Err(Error::Invalid(format!(
                "only a directed field has basins; use a {} of sinks, sources and vortices",
                Setting::Field
            )));
        }
        let (domain, cell_px) = (field.domain(), field.domain().page.max_side() / CELLS);
        let mut search = Search { field, cell_px, captures: domain.filled_grid(domain.cells(cell_px), None) };
        let (seeds, mut attractors) = (domain.filled_grid(domain.cells(4.0 * cell_px), ()), Vec::new());
        for seed in (0..seeds.values.len()).map(|index| seeds.centre(index)) {
            progress.check()?;
            if let Some(attractor) = search.new_attractor(seed) {
                for offset in
                    (0..9).map(|at| cell_px * Vec2::new(f64::from(at % 3 - 1), f64::from(at / 3 - 1)))
                {
                    let cells = Vec::from_iter(
                        attractor.iter().map(|&point| search.captures.index_at(point + offset)),
                    );
                    for cell in cells {
                        search.captures.values[cell].get_or_insert(attractors.len());
                    }
                }
                attractors.push(attractor);
            }
        }

        let [columns, rows] = search.captures.size;
        // A little within the page, and off its middle, where a boundary may run exactly.
        let node = |x: usize, y: usize| {
            Point::new(
                domain.page.width * (x as f64 + 1e-4) / (columns as f64 + 3e-4),
                domain.page.height * (y as f64 + 1e-4) / (rows as f64 + 3e-4),
            )
        };
        progress.expect(rows + 1);
        let row = |y: usize| {
            progress.advance();
            progress
                .check()
                .map(|()| Vec::from_iter((0..=columns).map(|x| search.follow(node(x, y), |_| ()))))
        };
        let fates: Vec<Vec<Fate>> = (0..=rows).into_par_iter().map(row).collect::<Result<_>>()?;
        let cracks = |cell: usize| {
            let (x, y) = (cell % columns, cell / columns);
            let sides = [
                [(x, y), (x + 1, y)],
                [(x, y + 1), (x + 1, y + 1)],
                [(x, y), (x, y + 1)],
                [(x + 1, y), (x + 1, y + 1)],
            ];
            let parted =
                sides.into_iter().filter(|[one, other]| fates[one.1][one.0] != fates[other.1][other.0]);
            let ends = Vec::from_iter(parted.map(|[one, other]| {
                search.bisect(node(one.0, one.1), node(other.0, other.1), fates[one.1][one.0])
            }));
            let middle = ends.iter().sum::<DVec3>() / ends.len() as f64;
            ends.into_iter().map(move |end| Crack {
                id: cell as u32,
                triangle: 0,
                ends: [end, middle],
                rank: 0,
            })
        };
        let chains = chains::join(
            (0..columns * rows).into_par_iter().flat_map_iter(cracks).collect(),
            cell_px,
            cell_px,
        );
        let polyline = |chain: chains::Chain| {
            chain.points.iter().map(|at| Point::new(at.position.x, at.position.y)).collect()
        };
        Ok(Self { attractors, boundaries: chains.into_iter().map(polyline).collect() })
    }
}

impl Search<'_> {
    /// Shows `visit` each point of the line from `point`.
    fn follow(&self, mut point: Point, mut visit: impl FnMut(Point)) -> Fate {
        let (domain, mut step_px) = (self.field.domain(), self.cell_px);
        let Some(mut tangent) = self.field.direction(point) else { return Fate::Stays };
        for _ in 0..MAX_STEPS {
            if let Some(attractor) = self.captures.values[self.captures.index_at(point)] {
                return Fate::Attractor(attractor);
            } else if !domain.contains(point) {
                return Fate::LeavesPage;
            }
            // Shorter steps take the sharp turn by a saddle.
            match self.field.step(point, tangent, step_px, 0.8) {
                Some(next) => ((point, tangent), step_px) = (next, (2.0 * step_px).min(self.cell_px)),
                None if step_px > 1e-4 * self.cell_px => step_px *= 0.25,
                None => break,
            }
            visit(point);
        }
        Fate::Stays
    }

    /// What the line from `seed` ends on, if that is not known yet and draws in the lines around it.
    fn new_attractor(&self, seed: Point) -> Option<Vec<Point>> {
        let (domain, line) = (self.field.domain(), |start: Point| {
            let mut points = vec![start];
            (self.follow(start, |point| points.push(point)) == Fate::Stays).then_some(points)
        });
        let points = line(seed)?;
        let end = points[points.len() - 1];
        let apart = |point: &Point| domain.offset(*point, end).hypot() / self.cell_px;
        // Back from the end to where the line was last as near to it.
        let left = points.iter().rposition(|point| apart(point) > 1.5);
        let lap = left
            .and_then(|left| points[..left].iter().rposition(|point| apart(point) < 0.7))
            .filter(|_| points.len() > MAX_STEPS);
        let attractor = lap.map_or(vec![domain.wrap(end)], |start| {
            [&points[start..points.len() - 1], &[domain.copy_near(points[start], end)]].concat()
        });
        let draws_in = |turn: u32| {
            let last = line(end + 2.0 * self.cell_px * Vec2::from_angle(f64::from(turn) * 2.1))
                .and_then(|points| points.last().copied());
            last.is_some_and(|last| {
                attractor.iter().any(|&point| domain.offset(point, last).hypot() < 0.7 * self.cell_px)
            })
        };
        (0..3).all(draws_in).then_some(attractor)
    }

    /// The point between two at which lines stop having the first one's `fate`.
    fn bisect(&self, mut one: Point, mut other: Point, fate: Fate) -> DVec3 {
        for _ in 0..BISECTIONS {
            let middle = one.midpoint(other);
            *(if self.follow(middle, |_| ()) == fate { &mut one } else { &mut other }) = middle;
        }
        DVec3::new(one.x.midpoint(other.x), one.y.midpoint(other.y), 0.0)
    }
}
