//! The potentials against quadrature, and the chain against the law that they define.

use std::f64::consts::PI;

use kurbo::Vec2;

use super::super::fibre::Fibre;
use super::super::potential::Potential;
use super::super::weights::Weights;
use super::super::{Alignment, AlignmentRule, AlignmentWeight, Interaction, Model, Preset, sample};
use super::{fibre, random_fibre};
use crate::Progress;

/// No two rates are alike, so that a wrong row or column shows.
fn table() -> Interaction {
    let rates = vec![vec![1e-6, 0.01, 0.5], vec![3.0, 1e-4, 1.0], vec![0.2, 2.0, 1e-3]];
    Interaction::new(vec![0.1, 0.25, 0.4], vec![20.0, 55.0, 90.0], rates)
}

/// Equation 3.57 by the midpoint rule, straight from the table.
fn quadrature(table: &Interaction, one: &Fibre, other: &Fibre) -> f64 {
    // Unequal counts keep the nodes of parallel fibres from meeting a radius all at once.
    const NODES: [u32; 2] = [401, 307];
    let degrees = one.direction.dot(other.direction).abs().min(1.0).acos().to_degrees();
    let column = table.angles_degrees.iter().position(|&bound| degrees <= bound).unwrap();
    let thetas: Vec<f64> = table.rates.iter().map(|row| row[column].ln()).collect();
    let nodes = |fibre: Fibre, count: u32| {
        (0..count)
            .map(move |node| fibre.ends[0].lerp(fibre.ends[1], (f64::from(node) + 0.5) / f64::from(count)))
    };
    let distances = nodes(*one, NODES[0]).flat_map(|p| nodes(*other, NODES[1]).map(move |q| p.distance(q)));
    let rings = distances.filter_map(|distance| table.radii.iter().position(|&radius| distance < radius));
    rings.map(|ring| thetas[ring]).sum::<f64>() * one.length * other.length / f64::from(NODES[0] * NODES[1])
}

#[test]
fn proposition_9_matches_quadrature() {
    let potential = Potential::new(&table(), 1.0);
    for length in [0.03, 0.1, 0.17, 0.25, 0.33, 0.4, 0.71, 1.0] {
        let fibre = fibre((1.0, 2.0), (1.0 + 0.6 * length, 2.0 - 0.8 * length));
        let (closed, summed) = (potential.first_order(&fibre), quadrature(&table(), &fibre, &fibre) / 2.0);
        assert!((closed / summed - 1.0).abs() < 2e-4, "{length}: {closed} against {summed}");
    }
}

#[test]
fn the_pair_potential_matches_quadrature() {
    let (potential, mut random) = (Potential::new(&table(), 1.0), fastrand::Rng::with_seed(1));
    let base = fibre((0.0, 0.0), (0.8, 0.0));
    let awkward = [
        fibre((0.8, 0.0), (1.3, 0.0)),
        fibre((0.9, 0.07), (0.2, 0.07)),
        fibre((0.2, 0.07), (0.9, 0.07 + 5e-8)),
        fibre((0.2, 0.07), (0.9, 0.07 + 2e-7)),
        fibre((0.0, 0.0), (0.0, 0.5)),
        fibre((0.4, 0.0), (0.6, 0.3)),
        fibre((0.4, -0.01), (0.41, 0.01)),
        fibre((0.0, 0.41), (0.8, 0.5)),
    ];
    let random_pairs = (0..60).map(|_| (random_fibre(&mut random, 0.5), random_fibre(&mut random, 0.5)));
    for (one, other) in awkward.into_iter().map(|other| (base, other)).chain(random_pairs) {
        let (exact, summed) = (potential.pair(&one, &other), quadrature(&table(), &one, &other));
        assert!((exact - summed).abs() < 1e-3, "{one:?} and {other:?}: {exact} against {summed}");
    }
}

#[test]
fn splitting_fibres_leaves_the_energy_unchanged() {
    let (potential, mut random) = (Potential::new(&table(), 1.0), fastrand::Rng::with_seed(2));
    let whole: Vec<Fibre> = (0..40).map(|_| random_fibre(&mut random, 1.5)).collect();
    let halves = |whole: &Fibre| {
        let cut = whole.at(whole.length * (0.1 + 0.8 * random.f64()));
        whole.ends.map(|end| Fibre::new(end, cut))
    };
    let split: Vec<Fibre> = whole.iter().flat_map(halves).collect();
    for alignment in [None, Some(Alignment::new("uniform:30".parse().unwrap()))] {
        let model = Model { alignment, ..Model::default() };
        let weights = Weights::new(&model).unwrap();
        let energy = |fibres: &[Fibre]| -> f64 {
            let weighed: Vec<(Fibre, f64)> = fibres.iter().map(|&fibre| weights.weigh(fibre)).collect();
            let terms = weighed.iter().enumerate().map(|(index, (fibre, zero_order))| {
                let pairs = weighed[..index].iter().map(|(other, _)| potential.pair(fibre, other));
                zero_order + potential.first_order(fibre) + pairs.sum::<f64>()
            });
            terms.sum()
        };
        let (before, after) = (energy(&whole), energy(&split));
        assert!(before < -50.0 && (after / before - 1.0).abs() < 1e-8, "{before} became {after}");
    }
}

#[test]
fn pairs_are_weighted_as_in_table_3_8() {
    let potential = Potential::new(&table(), 1.0);
    // Their cosines to the field are 0.8 and 0.28.
    let (one, other) = (fibre((1.0, 1.0), (1.4, 1.3)), fibre((1.1, 1.0), (1.24, 1.48)));
    for (rule, expected) in
        [(AlignmentRule::AmL, 1.0), (AlignmentRule::Am1, 0.46), (AlignmentRule::Am2, 2.08)]
    {
        let alignment =
            Alignment { rule, weight: AlignmentWeight::W1, ..Alignment::new("uniform:0".parse().unwrap()) };
        let model = Model { alignment: Some(alignment), ..Model::default() };
        let weights = Weights::new(&model).unwrap();
        let weighted = potential.pair(&weights.weigh(one).0, &weights.weigh(other).0);
        assert!((weighted / potential.pair(&one, &other) - expected).abs() < 1e-9, "{rule}");
    }
}

/// The Georgii-Nguyen-Zessin identity: under a Gibbs law, the mean number of fibres is the mean
/// integral of the conditional intensity over the phase space.
#[test]
fn the_chain_reaches_the_gibbs_law() {
    const SIDE: f64 = 3.0;
    const PROBES: u32 = 600;
    let attracting = Interaction::new(vec![0.1, 0.25], vec![90.0], vec![vec![1e-8], vec![2.0]]);
    for table in [Preset::Cross.model().interaction.unwrap(), attracting] {
        let (potential, mut random) = (Potential::new(&table, 1.0), fastrand::Rng::with_seed(3));
        let model = Model {
            domain: [SIDE; 2],
            steps: 3000,
            beta: 3.0,
            proximity: 0.0,
            interaction: Some(table),
            ..Model::default()
        };
        let (mut count, mut integral) = (0.0, 0.0);
        for seed in 0..100 {
            let sampled = sample(&model, seed, &Progress::default()).unwrap();
            let in_units = |point: kurbo::Point| (Vec2::new(point.x, point.y) / 100.0).to_point();
            let fibres: Vec<Fibre> =
                sampled.lines().iter().map(|line| Fibre::new(in_units(line.p0), in_units(line.p1))).collect();
            count += fibres.len() as f64;
            for probe in (0..PROBES).map(|_| random_fibre(&mut random, SIDE)) {
                let pairs: f64 = fibres.iter().map(|other| potential.pair(&probe, other)).sum();
                let intensity = (model.beta * probe.length + potential.first_order(&probe) + pairs).exp();
                integral += intensity * SIDE * SIDE * PI / f64::from(PROBES);
            }
        }
        assert!((integral / count - 1.0).abs() < 0.06, "{count} fibres against {integral}");
    }
}
