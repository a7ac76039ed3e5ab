//! The encoder and the decoder's twin against closed forms and f64 brute force.

use std::collections::HashSet;

use glam::{DVec2, IVec2, Vec2};
use kurbo::{Circle, Line, Point, QuadBez, Shape, Size};

use super::*;
use crate::map::decode::field::{self, Field};
use crate::map::decode::{cut, list};
use crate::map::layout::{CellKind, MAX_LIST_ENTRIES, PackedArc};

const SIDE: u32 = 24;
const REACH: f64 = 4.0;
const METHODS: [Method; 4] = [Method::Classic, Method::Linear, Method::Hybrid, Method::Exact];

/// A page whose px are texels.
fn network(segments: Vec<Segment>) -> Network {
    Network::from_strokes(Size::new(SIDE.into(), SIDE.into()), segments)
}

fn encoded(network: &Network, method: Method) -> FeatureMap {
    encode(network, &Settings { method, grid: SIDE, ..Settings::new(REACH) }).unwrap()
}

fn line(from: (f64, f64), to: (f64, f64)) -> Segment {
    Segment::Line(Line::new(from, to))
}

fn circle(centre: (f64, f64), radius: f64) -> Network {
    Network::from_paths(
        Size::new(SIDE.into(), SIDE.into()),
        &[Circle::new(centre, radius).to_path(1e-7)],
        &[],
    )
    .unwrap()
}

/// Lines and curves of every size, often sharing ends and often on the grid's lines and corners.
fn random_network(seed: u64) -> Network {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut points = vec![Point::new(12.0, 12.0)];
    let mut point = |random: &mut fastrand::Rng| {
        let anywhere = Point::new(28.0 * random.f64() - 2.0, 28.0 * random.f64() - 2.0);
        let known = points[random.usize(..points.len())];
        points.push(match random.u32(..8) {
            0 | 1 => known,
            2 => anywhere.round(),
            3 => known.lerp(anywhere, 0.1f64.powi(random.i32(1..16))),
            _ => anywhere,
        });
        points[points.len() - 1]
    };
    let segment = |_| match [(); 3].map(|()| point(&mut random)) {
        [a, b, c] if random.bool() => Segment::Quad(QuadBez::new(a, b, c)),
        [a, b, _] => Segment::Line(Line::new(a, b)),
    };
    network((0..2 + seed % 24).map(segment).collect())
}

fn cells() -> impl Iterator<Item = IVec2> {
    (0..SIDE * SIDE).map(|index| IVec2::new((index % SIDE) as i32, (index / SIDE) as i32))
}

fn arcs_of(map: &FeatureMap, cell: IVec2) -> &[PackedArc] {
    let (corner, word) = map.slices[0].entry(cell);
    if corner.kind() == CellKind::Cut { &map.pools.arcs[word.range()] } else { &[] }
}

fn decode(map: &FeatureMap, cell: IVec2, p: Vec2) -> Field {
    let corners = field::corners(map.slices[0].corners_around(cell));
    let run = map.slices[0].entry(cell).1.range();
    match corners.kind {
        CellKind::Plain => field::plain(&corners, p),
        CellKind::Cut if !map.settings.method.snaps() => cut::creased(&corners, map.pools.arcs[run.start], p),
        CellKind::Cut => cut::cut(&corners, &map.pools.arcs[run], p),
        CellKind::List => list::list(&map.pools.segments, &map.pools.entries[run], cell, p),
    }
}

fn decode_at(map: &FeatureMap, point: DVec2) -> Field {
    decode(map, point.floor().as_ivec2(), (point - point.floor()).as_vec2())
}

fn samples(count: usize) -> impl Iterator<Item = DVec2> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(move |_| f64::from(SIDE) * DVec2::new(random.f64(), random.f64()))
}

/// The way from the nearest curve to `point`.
fn true_offset(network: &Network, point: DVec2) -> DVec2 {
    let point = Point::new(point.x, point.y);
    let offsets = network.strokes().iter().map(|segment| point - segment.nearest(point));
    offsets
        .map(|offset| DVec2::new(offset.x, offset.y))
        .min_by(|a, b| a.length().total_cmp(&b.length()))
        .unwrap()
}

/// The worst errors in distance and in degrees where `truth` lies between `nearest` and the reach.
fn worst_errors(map: &FeatureMap, nearest: f64, truth: impl Fn(DVec2) -> DVec2) -> (f64, f64) {
    let in_band = samples(6000).filter(|&point| (nearest..REACH).contains(&truth(point).length()));
    let errors = in_band.map(|point| {
        let (field, offset) = (decode_at(map, point), truth(point));
        (
            (f64::from(field.distance) - offset.length()).abs(),
            field.gradient.as_dvec2().angle_to(offset).abs().to_degrees(),
        )
    });
    errors.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).unwrap()
}

fn point_on(arc: PackedArc, u: f32) -> Vec2 {
    let [start, end] = arc.end_points();
    start.lerp(arc.control(), u).lerp(arc.control().lerp(end, u), u)
}

#[test]
fn a_circle_decodes_to_its_closed_form() {
    let centre = DVec2::new(12.3, 11.6);
    let around = |radius: f64| move |point: DVec2| (point - centre) - radius * (point - centre).normalize();
    for (method, max_texels, max_degrees) in [
        (Method::Exact, 1e-4, 0.06),
        (Method::Hybrid, 3e-3, 0.5),
        (Method::Classic, 0.01, 3.0),
        (Method::Linear, 0.03, 3.0),
    ] {
        let map = encoded(&circle(centre.into(), 9.0), method);
        let (texels, degrees) = worst_errors(&map, 0.03, around(9.0));
        assert!(texels < max_texels && degrees < max_degrees, "{method}: {texels} texels, {degrees} degrees");
        assert!(worst_errors(&map, 0.03, around(9.1)).0 > 0.05, "a wrong circle must not pass");
    }
}

#[test]
fn lines_through_corners_and_along_edges_are_exact() {
    for (from, to) in [
        ((-9., -9.), (33., 33.)),
        ((-9., 7.), (33., 7.)),
        ((5., 33.), (5., -9.)),
        ((-8., 30.), (32., 10.)),
        ((0., -9.), (0., 33.)),
    ] {
        let network = network(vec![line(from, to)]);
        for method in METHODS {
            let map = encoded(&network, method);
            let (texels, degrees) = worst_errors(&map, 1e-3, |point| true_offset(&network, point));
            assert!(
                texels < 2e-4 && degrees < 0.02,
                "{method} from {from:?}: {texels} texels, {degrees} degrees"
            );
            assert!(method == Method::Exact || map.statistics.list_cells == 0, "{method} from {from:?}");
        }
    }
}

#[test]
fn random_networks_give_valid_cells_with_zero_distance_along_every_arc() {
    let mut configurations = HashSet::new();
    for (seed, method) in (0..60).flat_map(|seed| METHODS.map(|method| (seed, method))) {
        let map = encoded(&random_network(seed), method);
        for cell in cells() {
            let arcs = arcs_of(&map, cell);
            assert!(arcs.len() <= 2 && arcs.iter().all(|arc| arc.edges()[0] != arc.edges()[1]));
            for (arc, u) in arcs.iter().flat_map(|&arc| (0..=20).map(move |step| (arc, step as f32 / 20.0))) {
                let distance = decode(&map, cell, point_on(arc, u)).distance;
                // Across a sliver along an edge, the rounding of the point itself is a large share of the way.
                let is_sliver =
                    arcs.iter().flat_map(|arc| arc.end_points()).any(|end| end.distance(end.round()) < 1e-3);
                assert!(
                    distance < if is_sliver { 0.03 } else { 1e-3 },
                    "seed {seed}, {method}, cell {cell}: {distance} at {u} of {arcs:?}"
                );
            }
            for p in (0..16).map(|step| Vec2::new((step % 4) as f32, (step / 4) as f32) / 3.0) {
                let field = decode(&map, cell, p);
                assert!(
                    field.distance < 9.0 && field.gradient.length() < 1.001,
                    "seed {seed}, {method}, cell {cell}: {field:?}"
                );
            }
            configurations
                .extend((!arcs.is_empty()).then(|| arcs.iter().map(|arc| arc.edges()).collect::<Vec<_>>()));
        }
    }
    // Six single arcs, and every pair of them: one crossing, twelve sharing an end and two apart.
    assert_eq!(configurations.len(), 6 + 15);
}

#[test]
fn neighbouring_cells_agree_on_where_an_edge_is_crossed() {
    let mut compared = 0;
    for seed in 0..30 {
        let map = encoded(&random_network(seed), Method::Classic);
        let ends_on = |cell: IVec2, edge: u32| -> Vec<Vec2> {
            let ends =
                arcs_of(&map, cell).iter().flat_map(|arc| arc.edges().into_iter().zip(arc.end_points()));
            ends.filter(|end| end.0 == edge).map(|end| end.1 + cell.as_vec2()).collect()
        };
        for cell in cells().filter(|cell| cell.min_element() > 0) {
            for (mine, step, theirs) in [(0, IVec2::NEG_Y, 2), (3, IVec2::NEG_X, 1)] {
                for pair in [ends_on(cell, mine), ends_on(cell + step, theirs)].concat().windows(2) {
                    assert_eq!(pair[0], pair[1], "seed {seed}, cell {cell}");
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 1000);
}

#[test]
fn every_pair_of_arcs_has_a_continuous_distance_and_gradients_that_point_away() {
    let ends = [DVec2::new(0.42, 0.0), DVec2::new(1.0, 0.56), DVec2::new(0.61, 1.0), DVec2::new(0.0, 0.37)];
    let chords = [[0, 2], [1, 3], [0, 1], [1, 2], [2, 3], [3, 0]].map(|edges: [usize; 2]| {
        let [from, to] = edges.map(|edge| ends[edge] + 12.0);
        line(from.lerp(to, -6.0).into(), from.lerp(to, 7.0).into())
    });
    for (first, second) in (0..6).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let (map, cell) =
            (encoded(&network(vec![chords[first], chords[second]]), Method::Linear), IVec2::splat(12));
        assert_eq!(arcs_of(&map, cell).len(), 2);
        for p in (0..100 * 100).map(|step| Vec2::new((step % 100) as f32, (step / 100) as f32) / 100.0) {
            for step in [Vec2::X, Vec2::Y] {
                let jump =
                    (decode(&map, cell, p + 0.01 * step).distance - decode(&map, cell, p).distance).abs();
                assert!(jump < 0.025, "arcs {first} and {second} jump by {jump} at {p}");
            }
        }
        for &arc in arcs_of(&map, cell) {
            let normal = (point_on(arc, 1.0) - point_on(arc, 0.0)).perp().normalize();
            for (u, away) in [0.2, 0.8].into_iter().flat_map(|u| [(u, normal), (u, -normal)]) {
                let field = decode(&map, cell, point_on(arc, u) + 1e-3 * away);
                assert!(field.gradient.dot(away) > 0.3, "arcs {first} and {second} at {u}: {field:?}");
            }
        }
    }
}

#[test]
fn the_optimiser_mends_inflections_and_keeps_tangents_continuous() {
    let wave = |x: f64| Point::new(x, 12.3 + 0.7 * (1.9 * x).sin());
    let points: Vec<Point> = (-100..2500).map(|step| wave(f64::from(step) / 100.0)).collect();
    let network = network(points.windows(2).map(|pair| Segment::Line(Line::new(pair[0], pair[1]))).collect());
    let map = encoded(&network, Method::Classic);
    let Statistics { optimised_cells, straightened_arcs, .. } = map.statistics;
    assert!(optimised_cells >= 10 && optimised_cells >= 3 * straightened_arcs, "{:?}", map.statistics);
    let (mut kinks, mut strays) = (0, Vec::new());
    for (cell, &arc) in cells().flat_map(|cell| arcs_of(&map, cell).iter().map(move |arc| (cell, arc))) {
        let middle = (cell.as_vec2() + point_on(arc, 0.5)).as_dvec2();
        strays.push(true_offset(&network, middle).length());
        let leg = |end: usize| (arc.control() - arc.end_points()[end]).normalize();
        kinks += usize::from((0..2).any(|end| leg(end).dot(arc.normals()[end]).abs() > 0.03));
    }
    // The energy has no term for staying near the curve; only the cell holds an arc back.
    let (mean, most) =
        (strays.iter().sum::<f64>() / strays.len() as f64, strays.iter().copied().fold(0.0, f64::max));
    assert!(mean < 0.15 && most < 0.71, "arcs stray from the wave by {mean} on average and {most} at most");
    assert!(kinks <= straightened_arcs + 1, "{kinks} arcs leave their shared tangents");
}

#[test]
fn smoothing_rounds_a_ridge_but_never_crosses_a_curve() {
    let network = network(vec![line((9.5, -9.0), (9.5, 33.0)), line((15.5, -9.0), (15.5, 33.0))]);
    let gradient_x = |smoothing: u32, x: f64| {
        let map = encode(
            &network,
            &Settings { method: Method::Classic, grid: SIDE, smoothing, ..Settings::new(REACH) },
        );
        decode_at(&map.unwrap(), DVec2::new(x, 12.0)).gradient.x
    };
    assert_eq!([9.0, 12.0, 16.0].map(|x| gradient_x(0, x)), [-1.0, 1.0, 1.0]);
    assert_eq!([9.0, 16.0].map(|x| gradient_x(10, x)), [-1.0, 1.0]);
    assert!((0.1..0.5).contains(&gradient_x(10, 12.0)));
}

#[test]
fn hybrid_and_exact_keep_their_tolerance_on_random_networks() {
    for (method, max_texels, max_degrees) in [(Method::Exact, 2e-3, 0.2), (Method::Hybrid, 6e-3, 0.5)] {
        let (mut counted, mut past) = (0, 0);
        for seed in 0..60 {
            let network = random_network(seed);
            let map = encoded(&network, method);
            for point in samples(1500) {
                let (field, offset) = (decode_at(&map, point), true_offset(&network, point));
                if (0.01..REACH).contains(&offset.length()) {
                    let error = (f64::from(field.distance) - offset.length()).abs();
                    assert!(error < max_texels, "seed {seed}, {method}: {error} texels at {point}");
                    counted += 1;
                    past += usize::from(
                        field.gradient.as_dvec2().angle_to(offset).abs().to_degrees() > max_degrees,
                    );
                }
            }
        }
        // On a ridge, and between curves a rounding error apart, either gradient is right.
        assert!(past * 2000 < counted, "{method}: {past} of {counted} points are past {max_degrees} degrees");
    }
}

#[test]
fn hybrid_interpolates_smooth_curves_and_lists_corners() {
    let big =
        Network::from_paths(Size::new(512.0, 512.0), &[Circle::new((255.2, 257.7), 90.0).to_path(1e-3)], &[])
            .unwrap();
    let cut_cells =
        |method| encode(&big, &Settings { method, ..Settings::new(10.0) }).unwrap().statistics.cut_cells;
    assert!(cut_cells(Method::Hybrid) * 100 >= cut_cells(Method::Classic) * 95);

    let corner = encoded(
        &network(vec![line((-9.0, 10.4), (12.6, 10.4)), line((12.6, 10.4), (12.6, 33.0))]),
        Method::Hybrid,
    );
    let kind_and_count = |x: i32, y: i32| {
        let (first, word) = corner.slices[0].entry(IVec2::new(x, y));
        (first.kind(), word.range().len())
    };
    assert_eq!(kind_and_count(12, 10), (CellKind::List, 2), "the corner");
    assert_eq!(kind_and_count(10, 12), (CellKind::List, 2), "the mitre");
    assert_eq!(kind_and_count(13, 9), (CellKind::List, 1), "the fan outside it");
    assert_eq!(kind_and_count(3, 10), (CellKind::Cut, 1));
    assert_eq!(kind_and_count(3, 12), (CellKind::Plain, 0));
}

#[test]
fn a_crowded_cell_is_bounded_and_the_suggested_grid_mends_it() {
    let hatch =
        |step: u32| line((12.0 + f64::from(step) / 700.0, 12.2), (12.0 + f64::from(step) / 700.0, 12.8));
    let network = network((0..700).map(hatch).collect());
    let map = encoded(&network, Method::Hybrid);
    assert!(map.statistics.overfull_cells > 0 && map.statistics.longest_list == MAX_LIST_ENTRIES);
    assert!(worst_errors(&map, 0.0, |point| true_offset(&network, point)).0 < 0.08);
    let grid = map.statistics.mending_grid.unwrap();
    assert!(
        Setting::reword(&map.density_warning().unwrap(), Setting::flag).contains(&format!("--grid {grid}"))
    );
    let overfull = |grid| {
        encode(&network, &Settings { grid, ..Settings::new(REACH) }).unwrap().statistics.overfull_cells
    };
    assert!(overfull(grid) == 0 && overfull(grid / 4) > 0, "grid {grid}");

    let arm = |step: u32| {
        line((12.3, 12.3), (DVec2::splat(12.3) + 9.0 * DVec2::from_angle(f64::from(step) / 64.0)).into())
    };
    let hub = encoded(&self::network((0..400).map(arm).collect()), Method::Hybrid);
    assert!(Setting::reword(&hub.density_warning().unwrap(), Setting::flag).contains("no --grid"));
}

/// Cubics of up to `size` at random within `bounds` of the page's corner.
fn scattered_cubics(page: f64, bounds: f64, count: usize, size: f64) -> Network {
    let mut random = fastrand::Rng::with_seed(2);
    let cubic = |_| {
        let corner = bounds * DVec2::new(random.f64(), random.f64());
        let [a, b, c, d] = [(); 4].map(|()| (corner + size * DVec2::new(random.f64(), random.f64())).into());
        kurbo::CubicBez::new::<(f64, f64)>(a, b, c, d).to_path(0.0)
    };
    Network::from_paths(Size::new(page, page), &(0..count).map(cubic).collect::<Vec<_>>(), &[]).unwrap()
}

#[test]
fn a_crowded_tile_lists_every_nearest_curve() {
    // They fill part of one tile and spill into the next, so that some cells are far from all.
    let network = scattered_cubics(SIDE.into(), 14.0, 70, 4.0);
    let map = encoded(&network, Method::Hybrid);
    assert!(map.pools.segments.len() > 1000 && map.statistics.overfull_cells == 0);
    for point in samples(3000) {
        let (distance, truth) = (decode_at(&map, point).distance, true_offset(&network, point).length());
        assert!(
            truth > REACH || (f64::from(distance) - truth).abs() < 2e-3,
            "{distance} at {point}, not {truth}"
        );
    }
}

#[test]
fn the_forecast_of_list_entries_is_useful_and_never_too_high() {
    let settings = Settings { grid: 375, ..Settings::new(1.0) };
    for (bounds, least_share) in [(375.0, 0.4), (100.0, 0.0)] {
        let network = scattered_cubics(375.0, bounds, 1500, 4.0);
        let entries = encode(&network, &settings).unwrap().pools.entries.len();
        let job = Job::new(Grid::new(network.page(), settings.grid), &settings, &Progress::default());
        let pieces = Pieces::of_curves(network.strokes(), &job).unwrap();
        let share =
            bands::fewest_entries(&pieces, &job, &bands::all_tiles(&job.grid)) as f64 / entries as f64;
        assert!((least_share..1.0).contains(&share), "{share} of {entries}");
    }
}

#[test]
fn the_map_does_not_depend_on_the_number_of_threads() {
    for method in METHODS {
        let with_threads = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let map = pool.install(|| {
                encode(&random_network(22), &Settings { method, grid: 100, ..Settings::new(REACH) }).unwrap()
            });
            (map.slices, map.pools, map.statistics)
        };
        assert!(with_threads(1) == with_threads(5), "{method}");
    }
}

#[test]
fn curves_far_off_the_page_cost_nothing_and_do_no_harm() {
    let near = line((-1e9, 7.25), (1e9, 7.25));
    let far = Segment::Quad(QuadBez::new((1e300, 0.0), (-1e300, 1e300), (0.0, 1e300)));
    let map = encoded(&network(vec![near, far]), Method::Exact);
    assert!(map.pools.segments.len() < 5);
    assert!(worst_errors(&map, 1e-3, |point| DVec2::new(0.0, point.y - 7.25)).0 < 1e-4);
}

#[test]
fn a_cancelled_encoding_gives_no_map() {
    let progress = Progress::default();
    progress.cancel();
    assert!(encode_with_progress(&random_network(5), &Settings::new(REACH), &progress).is_err());
}
