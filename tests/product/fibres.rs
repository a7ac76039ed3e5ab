//! Fibre systems against the statistics that their models promise.

mod command;
mod measures;

use std::f64::consts::PI;

use graver::Progress;
use graver::generate::fibres::{
    Alignment, AlignmentRule, AlignmentWeight, Fibres, Linking, Model, Preset, Split, sample,
};
use graver::kurbo::{Line, Vec2};

use measures::{degrees_between, length_share, loose_ends, near_pair_share};

fn changed(preset: Preset, change: impl FnOnce(&mut Model)) -> Model {
    let mut model = preset.model();
    change(&mut model);
    model
}

/// On a third of the area.
fn small(preset: Preset, change: impl FnOnce(&mut Model)) -> Fibres {
    let model = changed(preset, |model| {
        model.resize([4.0; 2]);
        change(model);
    });
    grow(&model, 0)
}

fn grow(model: &Model, seed: u64) -> Fibres {
    sample(model, seed, &Progress::default()).unwrap()
}

fn poisson(change: impl FnOnce(&mut Model)) -> Model {
    changed(Preset::Poisson, |model| {
        (model.proximity, model.steps) = (0.0, 10_000);
        change(model);
    })
}

fn mean_length(model: &Model, seeds: u32) -> f64 {
    (0..seeds).map(|seed| grow(model, seed.into()).total_length()).sum::<f64>() / f64::from(seeds)
}

/// The integral of l exp(beta l) from 0 to 1.
fn length_integral(beta: f64) -> f64 {
    (beta.exp() * (beta - 1.0) + 1.0) / (beta * beta)
}

#[test]
fn the_poisson_total_is_that_of_the_closed_form() {
    assert!((49.0 * PI * length_integral(1.5) - 221.7).abs() < 0.05);
    let mean = mean_length(&changed(Preset::Poisson, |model| (model.beta, model.proximity) = (1.5, 0.0)), 30);
    assert!((mean / 221.7 - 1.0).abs() < 0.03, "{mean}");
}

#[test]
fn each_rule_and_weight_gives_the_total_of_its_formula() {
    type Formula = fn(f64) -> f64;
    let rules: [(AlignmentRule, f64, Formula); 3] = [
        (AlignmentRule::AmL, 2.5, |w| 0.25 + 0.75 * w),
        (AlignmentRule::Am1, 2.5, |w| 0.5 + 0.5 * w),
        (AlignmentRule::Am2, 0.8, |w| 1.0 + 2.0 * w),
    ];
    for (rule, beta, zero_order) in rules {
        for (&weight, power) in AlignmentWeight::ALL.iter().zip([1.0, 2.0, 3.0, 0.5]) {
            let mut alignment = Alignment::new("uniform:20".parse().unwrap());
            (alignment.rule, alignment.weight) = (rule, weight);
            let mean =
                mean_length(&poisson(|model| (model.beta, model.alignment) = (beta, Some(alignment))), 20);
            let cosines = (0..200).map(|node| (PI * (f64::from(node) + 0.5) / 200.0).cos().abs());
            let sum: f64 = cosines.map(|cosine| length_integral(beta * zero_order(cosine.powf(power)))).sum();
            let expected = 49.0 * PI * sum / 200.0;
            assert!((mean / expected - 1.0).abs() < 0.04, "{rule} {weight}: {mean} against {expected}");
        }
    }
}

#[test]
fn density_scales_beta_across_the_page() {
    let model = poisson(|model| model.density = vec![vec![0.0], vec![2.0]]);
    let lines: Vec<Line> = (0..20).flat_map(|seed| grow(&model, seed).lines().to_vec()).collect();
    let up_to =
        |rows: u32| (0..rows).map(|row| length_integral(3.0 * (f64::from(row) + 0.5) / 100.0)).sum::<f64>();
    let (top, expected) = (length_share(&lines, |line| line.midpoint().y < 350.0), up_to(50) / up_to(100));
    assert!((top - expected).abs() < 0.02, "{top} against {expected}");
}

#[test]
fn each_table_gathers_neighbours_at_its_own_angles() {
    let chance = near_pair_share(Preset::Poisson, |degrees| !(18.0..=72.0).contains(&degrees));
    assert!((chance - 0.4).abs() < 0.08, "{chance}");
    let square = near_pair_share(Preset::Weave, |degrees| !(18.0..=72.0).contains(&degrees));
    let diagonal = near_pair_share(Preset::Diagonal, |degrees| (36.0..54.0).contains(&degrees));
    let thirty_sixty =
        near_pair_share(Preset::ThirtySixty, |degrees| (9.0..27.0).contains(&(degrees - 45.0).abs()));
    assert!(square > 0.85 && diagonal > 0.6 && thirty_sixty > 0.8, "{square}, {diagonal}, {thirty_sixty}");
}

#[test]
fn alignment_turns_fibres_to_the_field() {
    let around = |line: &Line| {
        degrees_between(line, (line.midpoint().to_vec2() - Vec2::new(200.0, 200.0)).turn_90()) < 18.0
    };
    let share = |alignment| {
        let fibres = small(Preset::Cross, |model| (model.steps, model.alignment) = (20_000, alignment));
        length_share(fibres.lines(), around)
    };
    let free = share(None);
    for &rule in AlignmentRule::ALL {
        let mut alignment = Alignment::new("circular".parse().unwrap());
        alignment.rule = rule;
        let aligned = share(Some(alignment));
        assert!(free < 0.3 && aligned > 0.5, "{rule}: from {free} to {aligned}");
    }
}

#[test]
fn soft_constraints_act_only_where_they_are_put() {
    let mut near_stroke = Alignment::new("combed:0,100 700,100".parse().unwrap());
    near_stroke.within_px = Some(200.0);
    let mut in_region = Alignment::new("uniform:0".parse().unwrap());
    in_region.region_px = vec![[0.0, 0.0], [700.0, 0.0], [700.0, 250.0], [0.0, 250.0]];
    for alignment in [near_stroke, in_region] {
        let model = poisson(|model| model.alignment = Some(alignment));
        let lines: Vec<Line> = (0..10).flat_map(|seed| grow(&model, seed).lines().to_vec()).collect();
        let [near, far] = [50.0..150.0, 350.0..700.0].map(|band| {
            let lines: Vec<Line> =
                lines.iter().copied().filter(|line| band.contains(&line.midpoint().y)).collect();
            length_share(&lines, |line| degrees_between(line, Vec2::new(1.0, 0.0)) < 18.0)
        });
        assert!(near > 0.35 && (far - 0.2).abs() < 0.04, "{near} near and {far} far");
    }
}

#[test]
fn connectivity_and_linking_each_leave_fewer_loose_ends() {
    let loose = |split, connectivity, linking| {
        let fibres = small(Preset::Diagonal, |model| {
            (model.steps, model.proximity) = (12_000, 0.025);
            (model.split, model.connectivity, model.linking) = (split, connectivity, linking);
        });
        assert_eq!(fibres.warnings(), [""; 0]);
        loose_ends(fibres.lines()).count() as f64 / fibres.total_length()
    };
    let [at_birth, at_end] = [Split::AtBirth, Split::AtEnd].map(|split| loose(split, 0.0, None));
    let connected = loose(Split::AtBirth, 1.0, None);
    assert!(connected < 0.6 * at_birth, "from {at_birth} to {connected}");
    for (split, free) in [(Split::AtBirth, at_birth), (Split::AtEnd, at_end)] {
        let linked = loose(split, 0.0, Some(Linking::default()));
        assert!(linked < 0.8 * free, "{split}: from {free} to {linked}");
    }
}

#[test]
fn fibres_meet_only_at_ends_and_none_is_shorter_than_the_proximity() {
    let build = |preset, split, tile| {
        changed(preset, |model| {
            model.resize([5.1; 2]);
            (model.steps, model.split, model.tile) = (6000, split, tile);
        })
    };
    for preset in [Preset::Poisson, Preset::Weave, Preset::Crackle, Preset::Skin] {
        for (split, tile) in
            [(Split::AtBirth, false), (Split::AtBirth, true), (Split::AtEnd, false), (Split::AtEnd, true)]
        {
            let model = build(preset, split, tile);
            let fibres = grow(&model, 1);
            assert!(fibres.lines().len() > 50);
            assert_eq!(measures::crossings(fibres.lines()), 0, "{preset} {split} {tile}");
            // The seam cuts where it must.
            let is_short = |line: &Line| line.length() < 99.999 * model.proximity;
            assert!(tile || !fibres.lines().iter().any(is_short), "{preset} {split}");
        }
    }
    assert!(measures::crossings(grow(&poisson(|_| ()), 1).lines()) > 100);
}

#[test]
fn a_tiled_page_has_no_seam() {
    let fibres = small(Preset::Cross, |model| model.tile = true);
    let ends = || fibres.lines().iter().flat_map(|line| [line.p0, line.p1]);
    assert!(ends().all(|end| end.x.min(end.y) >= 0.0 && end.x.max(end.y) <= 400.0));
    for axis in 0..2 {
        let [first, last] = [0.0, 400.0].map(|edge| {
            let on_edge = ends().map(|end| [end.x, end.y]).filter(|end| end[axis] == edge);
            let mut places: Vec<f64> = on_edge.map(|end| end[1 - axis]).collect();
            places.sort_by(f64::total_cmp);
            places
        });
        assert!(first.len() > 5 && first.len() == last.len());
        assert!(first.iter().zip(&last).all(|(one, other)| (one - other).abs() < 1e-9));
    }
    // Neighbours across the seam obey the table as well as any others.
    let copies = [Vec2::new(400.0, 0.0), Vec2::new(0.0, 400.0)];
    let beyond: Vec<Line> =
        fibres.lines().iter().flat_map(|&line| copies.map(|shift| line + shift)).collect();
    let square = measures::pair_share(fibres.lines(), &beyond, |degrees| !(18.0..=72.0).contains(&degrees));
    assert!(square > 0.85, "{square}");
}
