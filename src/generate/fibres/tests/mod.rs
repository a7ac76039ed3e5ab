//! What the public interface cannot show. The rest is in `tests/product/fibres.rs`.

mod energy;
mod graph;

use kurbo::{Point, Vec2};

use super::fibre::Fibre;
use super::{Preset, sample, sample_watched};
use crate::{Error, Progress};

fn fibre(from: (f64, f64), to: (f64, f64)) -> Fibre {
    Fibre::new(from.into(), to.into())
}

/// Up to 1 long, with its middle in a square of the given side.
fn random_fibre(random: &mut fastrand::Rng, side: f64) -> Fibre {
    let middle = Point::new(side * random.f64(), side * random.f64());
    let half = Vec2::from_angle(std::f64::consts::TAU * random.f64()) * random.f64() / 2.0;
    Fibre::new(middle - half, middle + half)
}

#[test]
fn a_watcher_sees_the_system_grow_and_changes_nothing() {
    let mut model = Preset::Cross.model();
    (model.steps, model.proximity) = (3000, 0.0);
    let (progress, mut shown) = (Progress::default(), Vec::new());
    let fibres = sample_watched(&model, 4, &progress, &mut |lines| shown.push(lines.to_vec())).unwrap();
    assert_eq!(fibres, sample(&model, 4, &Progress::default()).unwrap());
    assert_eq!((shown.len(), progress.share()), (60, Some(1.0)));
    assert!(4 * shown[0].len() < shown[59].len());
    assert!(shown[59].iter().cloned().eq(fibres.lines().iter().map(|line| vec![line.p0, line.p1])));
}

#[test]
fn cancelling_stops_before_the_next_step() {
    let (progress, model) = (Progress::default(), Preset::Poisson.model());
    let outcome = sample_watched(&model, 0, &progress, &mut |_| progress.cancel());
    assert!(matches!(outcome, Err(Error::Cancelled)));
    assert_eq!(progress.share(), Some(1.0 / 60.0));
}
