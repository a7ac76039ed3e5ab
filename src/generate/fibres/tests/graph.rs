//! The neighbour grid, the two relaxations and the cost of loose ends, on small cases.

use kurbo::Vec2;

use super::super::connectivity::loose_end_cost;
use super::super::fibre::Fibre;
use super::super::linking::link;
use super::super::local_edit::LocalEdit;
use super::super::relaxation::{EDIT_PROXIMITIES, insert};
use super::super::system::System;
use super::super::weights::Weights;
use super::super::{Linking, Model};
use super::{fibre, random_fibre};
use crate::Progress;

/// Ends, in hundredths of a unit.
type Drawn = [[i32; 4]];

fn drawn([x0, y0, x1, y1]: [i32; 4]) -> Fibre {
    let unit = |hundredths: i32| f64::from(hundredths) / 100.0;
    fibre((unit(x0), unit(y0)), (unit(x1), unit(y1)))
}

fn local_edit_of(fibres: &Drawn) -> LocalEdit {
    let mut local = LocalEdit::default();
    fibres.iter().for_each(|&ends| local.add(drawn(ends)));
    local
}

fn sorted_ends(fibres: &[Fibre]) -> Vec<[i32; 4]> {
    let ends = |fibre: &Fibre| {
        let [a, b] = fibre.ends.map(|end| [end.x, end.y].map(|units| (100.0 * units).round() as i32));
        [a.min(b)[0], a.min(b)[1], a.max(b)[0], a.max(b)[1]]
    };
    let mut all: Vec<_> = fibres.iter().map(ends).collect();
    all.sort();
    all
}

#[test]
fn the_grid_finds_what_a_search_of_all_fibres_does() {
    let mut random = fastrand::Rng::with_seed(5);
    for wraps in [false, true] {
        let mut system = System::new([3.3; 2], wraps, 0.5);
        for step in 0..300 {
            system.insert(random_fibre(&mut random, 3.9).moved(Vec2::new(-0.25, -0.25)));
            if step % 3 == 2 {
                system.remove(system.random_id(&mut random).unwrap());
            }
        }
        let copies = if wraps { -1..=1 } else { 0..=0 };
        let shift =
            |x: i32, y: i32| Vec2::new(f64::from(x) * system.domain.x, f64::from(y) * system.domain.y);
        let shifts: Vec<Vec2> =
            copies.clone().flat_map(|x| copies.clone().map(move |y| shift(x, y))).collect();
        for probe in (0..100).map(|_| random_fibre(&mut random, 3.3)) {
            let is_near = |other: &Fibre| {
                probe.crossing(other).is_some()
                    || other.ends.iter().any(|&end| probe.distance(end) < 0.25)
                    || probe.ends.iter().any(|&end| other.distance(end) < 0.25)
            };
            let all = system.fibres().iter().flat_map(|fibre| shifts.iter().map(|&by| fibre.moved(by)));
            let mut local = LocalEdit::default();
            local.load(&system, &probe, 0.25);
            let found: Vec<Fibre> = local.fibres().iter().copied().filter(is_near).collect();
            assert_eq!(sorted_ends(&found), sorted_ends(&all.filter(is_near).collect::<Vec<_>>()));
        }
    }
}

#[test]
fn a_new_fibre_is_split_joined_bent_and_shortened() {
    let inserted = |others: &Drawn, new| {
        let mut local = local_edit_of(others);
        assert!(insert(&mut local, &drawn(new), 0.05));
        sorted_ends(local.fibres())
    };
    let post = [50, -30, 50, 30];
    let crossed = [[0, 0, 50, 0], [50, -30, 50, 0], [50, 0, 50, 30], [50, 0, 90, 0]];
    assert_eq!(inserted(&[post], [0, 0, 90, 0]), crossed);
    for near_miss in [47, 53] {
        assert_eq!(inserted(&[post], [0, 0, near_miss, 0]), crossed[..3]);
    }
    assert_eq!(inserted(&[post], [0, 33, 90, 33]), [[0, 33, 50, 30], post, [50, 30, 90, 33]]);
    let in_wedge = inserted(&[[50, 20, 48, -20], [50, 20, 52, -20]], [0, 0, 90, 0]);
    assert_eq!(
        in_wedge.into_iter().filter(|ends| ends[1] == ends[3]).collect::<Vec<_>>(),
        [[0, 0, 49, 0], [51, 0, 90, 0]]
    );
}

#[test]
fn a_split_is_undone_only_once_nothing_else_ends_there() {
    let (stem, cut) = ([50, 0, 50, 30], (0.5, 0.0).into());
    let mut local = local_edit_of(&[[0, 0, 50, 0], [90, 0, 50, 0], stem]);
    local.unsplit(cut, 1.0);
    assert_eq!(local.fibres().len(), 3);
    local.remove(&drawn(stem));
    local.unsplit(cut, 1.0);
    assert_eq!(sorted_ends(local.fibres()), [[0, 0, 90, 0]]);
}

#[test]
fn linking_merges_joins_and_prunes() {
    let linked = |fibres: &Drawn| {
        let model = Model { linking: Some(Linking::default()), ..Model::default() };
        let mut system = System::new(model.domain, false, 0.5);
        fibres.iter().for_each(|&ends| system.insert(drawn(ends)));
        let (mut random, weights) = (fastrand::Rng::with_seed(0), Weights::new(&model).unwrap());
        link(&model, &mut system, 2, &mut random, &weights, &Progress::default()).unwrap();
        sorted_ends(system.fibres())
    };
    assert_eq!(linked(&[[0, 0, 50, 0], [0, 20, 50, 20]]), [[0, 0, 50, 0], [0, 20, 50, 20]]);
    assert_eq!(linked(&[[0, 0, 50, 0], [54, 4, 54, 50]]), [[0, 0, 52, 2], [52, 2, 54, 50]]);
    assert_eq!(
        linked(&[[0, 0, 44, 0], [50, -30, 50, 30]]),
        [[0, 0, 50, 0], [50, -30, 50, 0], [50, 0, 50, 30]]
    );
    assert_eq!(linked(&[[0, 0, 50, 0], [50, 0, 90, 0], [50, 0, 50, 5]]), [[0, 0, 90, 0]]);
    // Parallel fibres that are attached at all four ends can only be merged.
    let frame = [[0, 0, 0, 4], [60, 0, 60, 4]];
    let merged = linked(&[frame[0], frame[1], [0, 0, 60, 0], [0, 4, 60, 4]]);
    assert_eq!(merged.iter().map(|ends| ends[2] - ends[0]).sum::<i32>(), 60, "{merged:?}");
}

#[test]
fn a_loose_end_costs_its_gap_however_the_fibre_is_cut() {
    let cost = |fibres: &Drawn| {
        (100.0 * loose_end_cost(&local_edit_of(fibres), &drawn([0, 0, 1, 0]), 9.0, 0.25)).round()
    };
    assert_eq!(cost(&[[0, 0, 80, 0]]), 50.0);
    assert_eq!(cost(&[[0, 0, 5, 0], [5, 0, 12, 0], [12, 0, 80, 0]]), 50.0);
    assert_eq!(cost(&[[0, 0, 10, 0]]), 20.0);
    assert_eq!(cost(&[[0, 0, 80, 0], [87, -40, 87, 40]]), 82.0);
    assert_eq!(cost(&[[0, 0, 80, 0], [80, 0, 0, 60], [0, 60, 0, 0]]), 0.0);
}

#[test]
fn the_cost_of_loose_ends_changes_only_near_a_birth() {
    let (mut random, mut system) = (fastrand::Rng::with_seed(6), System::new([3.0; 2], false, 0.5));
    let (mut local, proximity, reach) = (LocalEdit::default(), 0.15, 0.25);
    let mut tracked = 0.0;
    for fibre in (0..150).map(|_| random_fibre(&mut random, 3.0)) {
        let within = EDIT_PROXIMITIES * proximity + reach;
        local.load(&system, &fibre, within + reach);
        let before = loose_end_cost(&local, &fibre, within, reach);
        if insert(&mut local, &fibre, proximity) {
            tracked += loose_end_cost(&local, &fibre, within, reach) - before;
            local.commit(&mut system, |fibre| fibre);
        }
    }
    local.load(&system, &system.fibres()[0], 9.0);
    let whole = loose_end_cost(&local, &system.fibres()[0], 9.0, reach);
    assert!(whole > 2.0 && (tracked - whole).abs() < 1e-6, "{tracked} against {whole}");
}
