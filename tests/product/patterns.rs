//! Streets, branches, marbling, basins, and the fields that come with them.

use std::collections::{HashMap, HashSet};
use std::f64::consts::{PI, TAU};
use std::fs;

use graver::Progress;
use graver::generate::basins::Basins;
use graver::generate::field::Field;
use graver::generate::{branches, marble, streets};
use graver::kurbo::{
    BezPath, Line, ParamCurveArclen, ParamCurveArea, ParamCurveNearest, Point, Shape, Size, Vec2,
};

use crate::command::folder;
use crate::support::{refuse, succeed};

fn svg(shapes: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='700' height='700'>{shapes}</svg>")
}

fn polygon(points: &[Point]) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(points[0]);
    points[1..].iter().for_each(|&point| path.line_to(point));
    path.close_path();
    path
}

fn lines(points: &[Point]) -> impl Iterator<Item = Line> {
    points.array_windows().map(|&[from, to]| Line::new(from, to))
}

fn distance(path: &[Point], point: Point) -> f64 {
    lines(path).map(|line| line.nearest(point, 0.0).distance_sq.sqrt()).fold(f64::MAX, f64::min)
}

#[test]
fn streets_are_planar_and_connected_and_parcels_tile_their_blocks() {
    let folder = folder();
    let roads = "<g fill='none' stroke='black'><circle cx='350' cy='330' r='150'/><path d='M-20 600Q300 500 620 90'/></g>";
    fs::write(folder.path().join("roads.svg"), svg(roads)).unwrap();
    for (seed, &layout) in (0..).zip(streets::Layout::ALL.iter().cycle().take(8)) {
        let mut recipe = streets::Recipe::default();
        (recipe.layout, recipe.block, recipe.parcels) = (layout, 0.12, 3);
        recipe.roads = (seed % 3 == 2).then(|| folder.path().join("roads.svg"));
        recipe.field = (seed == 6).then(|| "vortex:0.3,0.3+saddle:0.7,0.6".parse().unwrap());
        let city = streets::grow(&recipe, seed, &Progress::default()).unwrap();

        let all = Vec::from_iter(city.roads.iter().flat_map(|road| lines(&road.1)));
        let side = |line: &Line, point: Point| (line.p1 - line.p0).normalize().cross(point - line.p0);
        let straddles = |one: &Line, other: &Line| {
            side(one, other.p0).min(side(one, other.p1)) < -1e-3
                && side(one, other.p0).max(side(one, other.p1)) > 1e-3
        };
        assert!(
            all.iter().all(|one| all.iter().all(|other| !(straddles(one, other) && straddles(other, one)))),
            "{seed}"
        );
        // Past the border's four sides, each road ends on earlier ones.
        for (index, (_, road)) in city.roads.iter().enumerate().skip(4) {
            assert!(
                [road[0], road[road.len() - 1]]
                    .iter()
                    .all(|&end| city.roads[..index].iter().any(|other| distance(&other.1, end) < 1e-3))
            );
        }
        let blocks = Vec::from_iter(city.blocks.iter().map(|block| polygon(&block.0)));
        assert!(
            (blocks.iter().map(BezPath::area).sum::<f64>() - 490_000.0).abs() < 1.0
                && (50..130).contains(&blocks.len()),
            "{}",
            blocks.len()
        );
        let mut random = fastrand::Rng::with_seed(seed);
        for point in (0..500).map(|_| Point::new(700.0 * random.f64(), 700.0 * random.f64())) {
            let holders = Vec::from_iter(
                blocks.iter().zip(&city.blocks).filter(|(outline, _)| outline.contains(point)),
            );
            assert_eq!(
                (
                    holders.len(),
                    holders[0].1.1.iter().filter(|parcel| polygon(parcel).contains(point)).count()
                ),
                (1, 1)
            );
        }
        if recipe.roads.is_some() {
            let highways = || city.roads.iter().filter(|road| road.0 == streets::Rank::Highway);
            let mut ring = (0..60).map(|step| {
                Point::new(350.0, 330.0) + 150.0 * Vec2::from_angle(f64::from(step) * TAU / 60.0)
            });
            assert!(ring.all(|point| highways().any(|road| distance(&road.1, point) < 0.3)), "{seed}");
        }
    }
}

#[test]
fn names_take_the_most_important_roads_first_and_never_overlap() {
    let mut recipe = streets::Recipe::default();
    recipe.names = (0..40).map(|number| format!("Road {number}")).collect();
    let city = streets::grow(&recipe, 1, &Progress::default()).unwrap();
    let rank = |name: &streets::Name| {
        city.roads
            .iter()
            .find(|road| name.path.iter().all(|&point| distance(&road.1, point) < 1e-6))
            .unwrap()
            .0
    };
    assert!(
        city.names.len() > 20
            && rank(&city.names[0]) == streets::Rank::Highway
            && rank(&city.names[20]) == streets::Rank::Street
    );
    let mut owners = HashMap::new();
    for name in &city.names {
        for point in name.outlines.iter().map(|segment| segment.to_quad().p0) {
            assert!(distance(&name.path, point) < 0.6 * 0.028 * 700.0);
            assert_eq!(
                *owners.entry(((point.x / 4.0) as i32, (point.y / 4.0) as i32)).or_insert(&name.text),
                &name.text
            );
        }
    }
}

fn grammar(axiom: &str, steps: u32, rules: &[(char, &str)]) -> branches::Recipe {
    let mut recipe = branches::Recipe::default();
    recipe.grammar = branches::Grammar::default();
    (recipe.grammar.axiom, recipe.grammar.steps, recipe.grammar.angle_degrees) = (axiom.into(), steps, 60.0);
    recipe.grammar.rules = rules.iter().map(|&(letter, word)| (letter, vec![word.into()])).collect();
    recipe
}

#[test]
fn kochs_length_and_symbol_counts_are_those_of_the_closed_forms() {
    for steps in 0..6 {
        let koch = grammar("F", steps, &[('F', "F+F--F+F")]);
        let length: f64 = branches::grow(&koch, 0, &Progress::default())
            .unwrap()
            .strokes()
            .iter()
            .map(|line| line.to_quad().arclen(1e-9))
            .sum();
        assert!((length / 630.0 - (4.0_f64 / 3.0).powi(steps as i32)).abs() < 1e-9);
        let (counts, lines) = (branches::symbol_counts(&koch.grammar, 0).unwrap(), 4_f64.powi(steps as i32));
        assert_eq!(
            (counts[&'F'], counts.get(&'+').copied().unwrap_or(0.0)),
            (lines, 2.0 * (lines - 1.0) / 3.0)
        );
    }
    // Lindenmayer's algae, after more steps than could be written out.
    let counts = branches::symbol_counts(&grammar("A", 70, &[('A', "AB"), ('B', "A")]).grammar, 0).unwrap();
    assert_eq!((counts[&'A'], counts[&'B']), (308_061_521_170_129.0, 190_392_490_709_135.0));
}

#[test]
fn branches_taper_and_a_bad_grammar_is_refused_with_its_cause() {
    let folder = folder();
    let widths = |arguments: &str| {
        succeed(folder.path(), &format!("branches {arguments} -o a.svg"));
        let text = fs::read_to_string(folder.path().join("a.svg")).unwrap();
        let shares = text.split("data-width-shares=\"").skip(1).map(|rest| {
            Vec::from_iter(rest.split('"').next().unwrap().split(' ').map(|it| it.parse::<f64>().unwrap()))
        });
        Vec::from_iter(shares)
    };
    for preset in ["fern", "tree", "veins", "scrollwork", "lightning"] {
        let branches = widths(&format!("--preset {preset}"));
        assert!(
            branches.len() > 10 && branches.iter().all(|shares| shares.is_sorted_by(|one, next| one >= next)),
            "{preset}"
        );
    }
    assert!(widths("--taper 0").is_empty());
    let fixture = crate::support::fixture("grammar-1.toml");
    assert!(!widths(fixture.to_str().unwrap()).is_empty());
    for (rules, cause) in [
        ("X = ['XXF']", "--steps"),
        ("X = ['XX']", "--steps"),
        ("X = ['F[X']", "bracket"),
        ("X = ['F(x)']", "number"),
        ("X = ['+']", "no line"),
        ("X = []", "one or more"),
    ] {
        fs::write(folder.path().join("bad.toml"), format!("version = 1\nsteps = 150\n[rules]\n{rules}"))
            .unwrap();
        refuse(folder.path(), "branches bad.toml -o a.svg", cause);
    }
}

#[test]
fn the_flow_round_a_cylinder_is_that_of_the_closed_form() {
    let folder = folder();
    let file = folder.path().join("disc.svg");
    fs::write(&file, svg("<circle cx='350' cy='350' r='100'/>")).unwrap();
    let field =
        Field::new(&format!("flow:30:{}", file.display()).parse().unwrap(), Size::new(700.0, 700.0), false)
            .unwrap();
    for (radius, angle) in [110.0, 150.0, 340.0]
        .into_iter()
        .flat_map(|radius| (0..24).map(move |step| (radius, (f64::from(step) + 0.5) * TAU / 24.0)))
    {
        let (far, outward) = (PI / 6.0, Vec2::from_angle(angle));
        let velocity =
            Vec2::from_angle(far) - (100.0_f64 / radius).powi(2) * Vec2::from_angle(2.0 * angle - far);
        let direction = field.direction(Point::new(350.0, 350.0) + radius * outward).unwrap();
        assert!((direction - velocity.normalize()).hypot() < 0.005, "{radius} {angle}");
    }
    assert_eq!(field.direction(Point::new(380.0, 330.0)), None);
    fs::write(&file, svg("<path d='M0 0L9 9' stroke='black'/>")).unwrap();
    refuse(folder.path(), "streamlines --field flow:disc.svg -o a.svg", "disc.svg");
}

#[test]
fn contours_run_round_a_hill() {
    let folder = folder();
    let hill = |x: u32, y: u32| {
        image::Luma([(65535.0 - 300.0 * (f64::from(x) - 99.5).hypot(f64::from(y) - 99.5)) as u16])
    };
    image::ImageBuffer::from_fn(200, 200, hill).save(folder.path().join("hill.png")).unwrap();
    let field = Field::new(
        &format!("contours:{}", folder.path().join("hill.png").display()).parse().unwrap(),
        Size::new(700.0, 700.0),
        false,
    )
    .unwrap();
    for outward in (0..12).map(|step| Vec2::from_angle(f64::from(step))) {
        assert!(
            field.direction(Point::new(350.0, 350.0) + 200.0 * outward).unwrap().dot(outward).abs() < 0.02
        );
    }
}

#[test]
fn closed_curves_keep_their_area_as_they_are_stirred() {
    let folder = folder();
    let mut recipe = marble::Recipe::default();
    recipe.drawing = Some(folder.path().join("shape.svg"));
    for (shape, area, &stirring) in
        [("<circle cx='350' cy='350' r='70'/>", PI * 4900.0), ("<path d='M300 300h90v110h-90z'/>", 9900.0)]
            .into_iter()
            .flat_map(|(shape, area)| {
                marble::Stirring::ALL.iter().map(move |stirring| (shape, area, stirring))
            })
    {
        fs::write(folder.path().join("shape.svg"), svg(shape)).unwrap();
        recipe.stirring = stirring;
        let quads = Vec::from_iter(
            marble::grow(&recipe, 3, &Progress::default())
                .unwrap()
                .strokes()
                .iter()
                .map(|segment| segment.to_quad()),
        );
        let (stirred, length): (f64, f64) = (
            quads.iter().map(|quad| quad.signed_area()).sum(),
            quads.iter().map(|quad| quad.arclen(1e-6)).sum(),
        );
        assert!(
            (stirred.abs() / area - 1.0).abs() < 0.01 && length > 1.1 * (4.0 * PI * area).sqrt(),
            "{stirring} {shape}: {stirred} {length}"
        );
    }
}

#[test]
fn two_equal_sinks_part_on_their_bisector() {
    let sinks = [Point::new(150.0, 120.0), Point::new(350.0, 280.0)];
    let field =
        Field::new(&"sink:0.3,0.3+sink:0.7,0.7".parse().unwrap(), Size::new(500.0, 400.0), false).unwrap();
    let basins = Basins::new(&field, &Progress::default()).unwrap();
    assert!(
        basins.attractors.len() == 2
            && sinks
                .iter()
                .zip(&basins.attractors)
                .all(|(sink, found)| found.len() == 1 && found[0].distance(*sink) < 0.05)
    );
    let [boundary] = &basins.boundaries[..] else { panic!("{:?}", basins.boundaries) };
    assert!(boundary.iter().all(|point| (point.distance(sinks[0]) - point.distance(sinks[1])).abs() < 0.1));
    assert!((boundary[0].y - boundary[boundary.len() - 1].y).abs() > 399.0);

    let whirl = Field::new(&"vortex".parse().unwrap(), Size::new(500.0, 400.0), false).unwrap();
    assert!(Basins::new(&whirl, &Progress::default()).unwrap().attractors.is_empty());
    refuse(folder().path(), "basins --field loop -o a.svg", "directed");
}

#[test]
fn a_limit_cycle_is_an_attractor() {
    let folder = folder();
    let flow = |x: u32, y: u32| {
        let offset = Vec2::new(f64::from(x) - 63.5, 63.5 - f64::from(y));
        let velocity = (offset.turn_90() + offset * (1.0 - offset.hypot() / 32.0)).normalize();
        image::Rgb([velocity.x, velocity.y, 0.0].map(|part| (32767.5 * (1.0 + part)) as u16))
    };
    image::ImageBuffer::from_fn(128, 128, flow).save(folder.path().join("flow.png")).unwrap();
    let field = Field::new(
        &folder.path().join("flow.png").to_str().unwrap().parse().unwrap(),
        Size::new(400.0, 400.0),
        false,
    )
    .unwrap();
    let attractors = Basins::new(&field, &Progress::default()).unwrap().attractors;
    assert!(
        attractors.len() == 1
            && attractors[0].iter().all(|point| (point.distance((200.0, 200.0).into()) - 100.0).abs() < 0.3)
    );
    assert!((polygon(&attractors[0]).area().abs() / (PI * 1e4) - 1.0).abs() < 0.01);
}

#[test]
fn each_seed_repeats_and_differs() {
    let folder = folder();
    for command in [
        "streets --block 15%",
        "branches --preset tree --steps 6",
        "marble --spacing 25%",
        "basins --field sink:0.3,0.5+sink:0.7,0.5 --waver 9",
    ] {
        let files = [1, 1, 2].map(|seed| {
            succeed(folder.path(), &format!("{command} --seed {seed} -o a.svg"));
            fs::read(folder.path().join("a.svg")).unwrap()
        });
        assert!(files[0] == files[1] && HashSet::from(files).len() == 2, "{command}");
    }
}
