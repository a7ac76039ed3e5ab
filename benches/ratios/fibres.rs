//! The example of the thesis's section 5.1, against the same chain with no grid and no closed form.

use std::f64::consts::PI;

use graver::Progress;
use graver::generate::fibres::{Alignment, AlignmentWeight, Model, Preset, Split, sample};
use graver::kurbo::{Point, Vec2};

use super::encoding::timed;
use super::{Target, medians, print_row};

/// Half the table's smaller radius: the coarsest quadrature that sees it at all.
const NODE_SPACING: f64 = 0.05;

fn example(split: Split) -> Model {
    let mut alignment = Alignment::new("uniform:90".parse().unwrap());
    alignment.weight = AlignmentWeight::W1;
    let mut model = Model::default();
    (model.steps, model.beta, model.length, model.tile) = (135_000, 5.5, Some(350.0), true);
    (model.interaction, model.alignment, model.split) =
        (Preset::Weave.model().interaction, Some(alignment), split);
    model
}

struct Sampled {
    direction: Vec2,
    length: f64,
    nodes: Vec<Point>,
}

/// Birth and death of whole fibres, each step summing over every node of every fibre. Gives the total length.
fn all_pairs(model: &Model) -> f64 {
    let (table, side) = (model.interaction.as_ref().unwrap(), model.domain[0]);
    let [inner, outer] = [table.radii[0].powi(2), table.radii[1].powi(2)];
    let pair = |one: &Sampled, other: &Sampled| {
        let (mut within_inner, mut within_outer) = (0, 0);
        for p in &one.nodes {
            for q in &other.nodes {
                let [x, y] = [(p.x - q.x).abs(), (p.y - q.y).abs()];
                let squared = x.min(side - x).powi(2) + y.min(side - y).powi(2);
                within_inner += u32::from(squared < inner);
                within_outer += u32::from(squared < outer);
            }
        }
        if within_outer == 0 {
            return 0.0;
        }
        let degrees = one.direction.dot(other.direction).abs().min(1.0).acos().to_degrees();
        let column = table.angles_degrees.iter().position(|&bound| degrees <= bound).unwrap();
        let sum = f64::from(within_inner) * table.rates[0][column].ln()
            + f64::from(within_outer - within_inner) * table.rates[1][column].ln();
        let weight = 1.0 + one.direction.y.abs() + other.direction.y.abs();
        weight * sum * one.length * other.length / (one.nodes.len() * other.nodes.len()) as f64
    };
    let (mut random, mut fibres, mut total) = (fastrand::Rng::with_seed(0), Vec::<Sampled>::new(), 0.0);
    for step in 1..=model.steps {
        let is_birth = random.bool();
        let fibre = if is_birth {
            let middle = Point::new(side * random.f64(), side * random.f64());
            let (length, direction) = (random.f64(), Vec2::from_angle(PI * random.f64()));
            let count = (length / NODE_SPACING).ceil();
            let nodes = (0..count as u32)
                .map(|node| middle + direction * length * ((f64::from(node) + 0.5) / count - 0.5));
            Sampled {
                direction,
                length,
                nodes: nodes.map(|p| Point::new(p.x.rem_euclid(side), p.y.rem_euclid(side))).collect(),
            }
        } else if fibres.is_empty() {
            continue;
        } else {
            let dying = fibres.swap_remove(random.usize(..fibres.len()));
            total -= dying.length;
            dying
        };
        let temperature = model.temperature[1].powf(f64::from(step) / f64::from(model.steps));
        let miss = |total: f64| ((total - 355.0).abs() - 5.0).max(0.0);
        let energy = model.beta * fibre.length * (1.0 + 2.0 * fibre.direction.y.abs())
            + pair(&fibre, &fibre) / 2.0
            + fibres.iter().map(|other| pair(&fibre, other)).sum::<f64>()
            + (miss(total) - miss(total + fibre.length)) / temperature;
        let ratio = energy.exp() * side * side * PI / (fibres.len() + 1) as f64;
        let lives = if is_birth { random.f64() < ratio } else { random.f64() * ratio >= 1.0 };
        if lives {
            total += fibre.length;
            fibres.push(fibre);
        }
    }
    total
}

pub fn targets() {
    let [whole, pieces] = [Split::AtEnd, Split::AtBirth].map(example);
    let landed = |total: f64| assert!((345.0..=365.0).contains(&total), "the total length is {total}");
    let grow = |model: &Model| landed(sample(model, 0, &Progress::default()).unwrap().total_length());
    let times = medians(9, vec![timed(|| grow(&whole)), timed(|| grow(&pieces))]);
    // Once is enough for what takes half a minute.
    let slow_ms = timed(|| landed(all_pairs(&whole)))().as_secs_f64() * 1e3;
    for (case, time) in [("split at the end", times[0]), ("split at birth", times[1])] {
        let case = format!("135,000 steps, {case}");
        print_row("fibres, against a second", &case, [time, 1000.0], "ms", Target::AtMost(1.0));
        print_row(
            "fibres, against all-pairs quadrature",
            &case,
            [time, slow_ms],
            "ms",
            Target::FasterBy(20.0),
        );
    }
}
