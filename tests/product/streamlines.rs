//! Streamlines, measured on the fitted curves that users get.

use std::sync::LazyLock;

use graver::curves::{Network, Segment};
use graver::generate::fibres::Preset;
use graver::generate::field::Symmetry;
use graver::generate::streamlines::{Guide, Recipe, place};
use graver::kurbo::{ParamCurve, ParamCurveArclen, ParamCurveDeriv, Point, QuadBez, Vec2};
use graver::{Error, Progress, import};

use crate::support::run;

const SIDE: f64 = 700.0;
const SEPARATION: f64 = 21.0;

fn along(field: &str) -> Recipe {
    let mut recipe = Recipe::along(field.parse().unwrap());
    recipe.separation = SEPARATION / SIDE;
    recipe
}

/// Two families along fibres that ignore each other, whose cross field is full of singular points.
static TANGLE: LazyLock<Recipe> = LazyLock::new(|| {
    let mut model = Preset::Poisson.model();
    model.resize([2.6, 2.6]);
    model.steps = 2000;
    let mut recipe = along("uniform");
    (recipe.guide, recipe.page) = (model.into(), Some([SIDE; 2]));
    recipe
});

fn with(recipe: &Recipe, change: impl FnOnce(&mut Recipe)) -> Recipe {
    let mut recipe = recipe.clone();
    change(&mut recipe);
    recipe
}

fn runs(network: &Network) -> Vec<Vec<QuadBez>> {
    let quads: Vec<QuadBez> = network.strokes().iter().map(|segment| segment.to_quad()).collect();
    quads.chunk_by(|one, next| one.p2 == next.p0).map(<[QuadBez]>::to_vec).collect()
}

fn placed(recipe: &Recipe) -> Vec<Vec<QuadBez>> {
    runs(&place(recipe, 1, &Progress::default()).unwrap())
}

struct Sample {
    run: usize,
    along_px: f64,
    point: Point,
    tangent: Vec2,
}

/// About 3 px apart.
fn samples(runs: &[Vec<QuadBez>]) -> Vec<Sample> {
    let mut samples = Vec::new();
    for (run, quads) in runs.iter().enumerate() {
        let mut before_px = 0.0;
        for quad in quads {
            let length_px = quad.arclen(1e-3);
            let steps = (length_px / 3.0).ceil();
            samples.extend((0..steps as u32).map(|step| (f64::from(step) + 0.5) / steps).map(|t| Sample {
                run,
                along_px: before_px + t * length_px,
                point: quad.eval(t),
                tangent: quad.deriv().eval(t).to_vec2().normalize(),
            }));
            before_px += length_px;
        }
    }
    samples
}

/// The pairs of samples on different runs, or far apart on one that is open, which lie within `px`.
fn close_pairs(runs: &[Vec<QuadBez>], px: f64) -> Vec<[Vec2; 2]> {
    let mut samples = samples(runs);
    samples.sort_by(|one, other| one.point.x.total_cmp(&other.point.x));
    let mut pairs = Vec::new();
    for (index, one) in samples.iter().enumerate() {
        for other in samples[index + 1..].iter().take_while(|other| other.point.x - one.point.x < px) {
            let is_apart = one.run != other.run
                || !is_closed(&runs[one.run]) && (one.along_px - other.along_px).abs() > 2.0 * SEPARATION;
            if is_apart && one.point.distance_squared(other.point) < px * px {
                pairs.push([one.tangent, other.tangent]);
            }
        }
    }
    pairs
}

fn is_closed(run: &[QuadBez]) -> bool {
    run[0].p0 == run[run.len() - 1].p2
}

fn is_on_edge(point: Point) -> bool {
    [point.x, point.y].iter().any(|&at| !(1e-6..=SIDE - 1e-6).contains(&at))
}

/// Each end of an open run, with the way out through it.
fn ends(runs: &[Vec<QuadBez>]) -> Vec<(Point, Vec2)> {
    let both = |run: &Vec<QuadBez>| [(run[0].p0, run[0].p1), (run[run.len() - 1].p2, run[run.len() - 1].p1)];
    runs.iter()
        .filter(|run| !is_closed(run))
        .flat_map(both)
        .map(|(end, control)| (end, (end - control).normalize()))
        .collect()
}

/// How many ends lie on another curve, and how many on nothing.
fn landed_and_hanging(runs: &[Vec<QuadBez>]) -> (usize, usize) {
    let touches = |end: Point| {
        let near = runs.iter().flatten().filter(|quad| {
            quad.p1.distance(end) <= quad.p1.distance(quad.p0).max(quad.p1.distance(quad.p2)) + 0.1
        });
        near.filter(|&&quad| Segment::Quad(quad).nearest(end).distance(end) < 1e-3).count() > 1
    };
    let inner: Vec<bool> =
        ends(runs).into_iter().filter(|end| !is_on_edge(end.0)).map(|end| touches(end.0)).collect();
    let landed = inner.iter().filter(|&&touches| touches).count();
    (landed, inner.len() - landed)
}

fn assert_no_kink(runs: &[Vec<QuadBez>]) {
    for run in runs {
        let next = run.iter().cycle().skip(1).take(run.len() - usize::from(!is_closed(run)));
        for (one, next) in run.iter().zip(next) {
            let [leaving, arriving, onward] =
                [one.p1 - one.p0, one.p2 - one.p1, next.p1 - next.p0].map(Vec2::normalize);
            assert!((arriving - onward).hypot() < 1e-6, "a kink at {}", one.p2);
            // A kink could also hide in a very short segment.
            assert!((arriving - leaving).hypot() < one.arclen(1e-3) / 2.0, "a hook at {}", one.p2);
        }
    }
}

#[test]
fn streamlines_of_a_circular_field_close_within_a_thousandth_of_their_radius() {
    for separation in [0.008, 0.012, 0.03, 0.1] {
        let runs = placed(&with(&along("circular"), |recipe| recipe.separation = separation));
        let radius = |point: Point| point.distance(Point::new(350.0, 350.0));
        let mut radii = Vec::new();
        for run in &runs {
            let own = radius(run[0].p0);
            assert!(is_closed(run) || own > 349.0, "the ring of {own} px is open");
            let points = run.iter().flat_map(|quad| [0.25, 0.5, 0.75, 1.0].map(|t| quad.eval(t)));
            let error = points.map(|point| (radius(point) / own - 1.0).abs()).fold(0.0, f64::max);
            assert!(error < 1e-3, "the ring of {own} px strays by {error}");
            radii.extend(is_closed(run).then_some(own));
        }
        assert!(radii.len() as f64 >= (0.5 / (2.4 * separation)).floor(), "{radii:?}");
    }
}

#[test]
fn one_family_keeps_its_separation_fills_the_page_and_has_no_kink() {
    let spiral = "vortex+vortex+vortex+sink";
    let wavering =
        with(&along("circular:0.3,0.6"), |recipe| (recipe.waver.degrees, recipe.irregularity) = (15.0, 1.0));
    let plain =
        ["radial", spiral, "source:0.2,0.3+sink:0.8,0.6+saddle:0.4,0.8", "loop:0.5,0.4+delta:0.6,0.8"];
    for recipe in plain.map(along).into_iter().chain([wavering]) {
        let runs = placed(&recipe);
        assert_no_kink(&runs);
        assert_eq!(close_pairs(&runs, SEPARATION).len(), 0, "{recipe:?}");
        assert!(!close_pairs(&runs, 1.2 * SEPARATION).is_empty(), "{recipe:?}");
        let samples = samples(&runs);
        for probe in
            (0..400).map(|at| Point::new(f64::from(at % 20) * 32.0 + 46.0, f64::from(at / 20) * 32.0 + 46.0))
        {
            assert!(
                samples
                    .iter()
                    .any(|sample| sample.point.distance_squared(probe) < (2.0 * SEPARATION).powi(2)),
                "a hole at {probe}"
            );
        }
    }
}

#[test]
fn streamlines_follow_the_field_with_even_gaps_and_stop_at_a_sink() {
    let mut heights: Vec<f64> = placed(&along("uniform")).iter().map(|run| run[0].p0.y).collect();
    heights.sort_by(f64::total_cmp);
    let gaps: Vec<f64> = heights.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(
        gaps[1..gaps.len() - 1].iter().all(|gap| (gap / (1.74 * SEPARATION) - 1.0).abs() < 0.02),
        "{gaps:?}"
    );
    for sample in samples(&placed(&along("sink"))) {
        let inwards = (Point::new(350.0, 350.0) - sample.point).normalize();
        assert!((sample.tangent - inwards).hypot() < 1e-6, "at {}", sample.point);
    }
}

#[test]
fn the_weighted_pass_keeps_the_two_families_from_running_together() {
    let overlaps = |context: f64| {
        let runs = placed(&with(&TANGLE, |recipe| (recipe.context, recipe.clean_up) = (context, false)));
        assert_no_kink(&runs);
        let pairs = close_pairs(&runs, 0.9 * SEPARATION);
        assert!(
            pairs.iter().filter(|[one, other]| one.dot(*other).abs() < 0.1).count() > 1000,
            "they must cross"
        );
        pairs.iter().filter(|[one, other]| one.dot(*other).abs() > 0.9).count()
    };
    assert!(overlaps(0.0) > 500);
    assert_eq!(overlaps(3.0), 0);
}

#[test]
fn cleaning_up_joins_ends_and_lands_the_rest_on_a_curve() {
    let (rough, clean) = (placed(&with(&TANGLE, |recipe| recipe.clean_up = false)), placed(&TANGLE));
    assert_no_kink(&clean);
    let ((_, before), (landed, hanging)) = (landed_and_hanging(&rough), landed_and_hanging(&clean));
    assert!(
        before > 40 && landed + hanging < before && 50 * hanging <= landed,
        "{before}, {landed}, {hanging}"
    );
}

#[test]
fn curves_that_stop_end_on_each_other_like_cracks() {
    let mut recipe = along("turn:60");
    if let Guide::Field(field) = &mut recipe.guide {
        field.symmetry = Some(Symmetry::Cross);
    }
    let (whole, cracked) = (placed(&recipe), placed(&with(&recipe, |recipe| recipe.stopping = 1.0)));
    assert_no_kink(&cracked);
    let (landed, hanging) = landed_and_hanging(&cracked);
    assert!(
        cracked.len() > 3 * whole.len() && landed > cracked.len() && 50 * hanging <= landed,
        "{landed}, {hanging}"
    );
}

#[test]
fn on_a_tiled_page_every_curve_that_leaves_comes_back_opposite() {
    let wavering = with(&along("uniform:31"), |recipe| recipe.waver.degrees = 10.0);
    for recipe in [&*TANGLE, &wavering, &along("radial:0.4,0.3")] {
        let runs = placed(&with(recipe, |recipe| recipe.tile = true));
        assert_no_kink(&runs);
        assert!(
            samples(&runs).iter().all(
                |sample| (0.0..=SIDE).contains(&sample.point.x) && (0.0..=SIDE).contains(&sample.point.y)
            )
        );
        let on_edge: Vec<(Point, Vec2)> = ends(&runs).into_iter().filter(|end| is_on_edge(end.0)).collect();
        assert!(on_edge.len() > 10);
        for &(point, way) in &on_edge {
            let is_opposite = |&(other, back): &(Point, Vec2)| {
                let gap = other - point;
                (gap.hypot() - SIDE).abs() < 1e-6
                    && gap.x.abs().min(gap.y.abs()) < 1e-6
                    && (way + back).hypot() < 1e-6
            };
            assert!(on_edge.iter().any(is_opposite), "nothing continues from {point}");
        }
    }
}

#[test]
fn a_seed_repeats_on_any_number_of_threads_and_work_can_be_cancelled() {
    let on = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        runs(&pool.install(|| place(&TANGLE, seed, &Progress::default())).unwrap())
    };
    let first = on(1, 7);
    assert!(first == on(3, 7) && first != on(1, 8));
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(place(&along("radial"), 0, &progress), Err(Error::Cancelled)));
    for recipe in [Recipe::default(), along("circular")] {
        assert_eq!(toml::from_str::<Recipe>(&toml::to_string(&recipe).unwrap()).unwrap(), recipe);
    }
}

#[test]
fn the_command_writes_curves_that_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let made = |arguments: &str, name: &str| {
        let output = run(folder.path(), &format!("streamlines -o {name}{arguments}"));
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
        import::open_drawing(&folder.path().join(name), &import::Options::default()).unwrap().network
    };
    let length = |network: &Network| {
        network.strokes().iter().map(|segment| segment.to_quad().arclen(1e-3)).sum::<f64>()
    };
    // Each family has a px of curve for each spacing of area, and the spacing is 1.74 separations or a little less.
    let furrows = made("", "furrows.svg");
    assert!((0.9..1.25).contains(&(length(&furrows) / (2.0 * SIDE * SIDE / (1.74 * 0.012 * SIDE)))));
    let ruled = made(" --field uniform --rotate 90 --page 300x120 --separation 2mm", "ruled.svg");
    assert!(
        ruled.strokes().iter().all(|segment| (segment.to_quad().p0.x - segment.to_quad().p2.x).abs() < 1e-3)
    );
    let woven = made(" ruled.svg --separation 2mm", "woven.svg");
    assert_eq!(woven.page(), (300.0, 120.0).into());
    assert!((1.8..2.2).contains(&(length(&woven) / length(&ruled))));

    for (arguments, status, cause) in [
        ("--separation 0", 2, "from 1.4 to 175 px"),
        ("--field radial --separation 40%", 2, "the separation is 280 px"),
        ("--field radial --saturation 0.5", 2, "the saturation is 0.5"),
        ("--field radial --waver nan", 2, "the waver is NaN"),
        ("--field radial --page 0", 2, "the page is 0 x 0"),
        ("--field source+sink", 2, "zero everywhere"),
        ("--field swirl", 2, "is not a field"),
        ("--field turn:1e9", 2, "no curve fits"),
        ("--rotate 10", 2, "give --field"),
        ("missing.svg", 1, "cannot read missing.svg"),
        ("ruled.svg -o ruled.svg", 1, "it is an input too"),
        ("--field radial -o out.png", 1, "end the name with .svg"),
    ] {
        let output = run(folder.path(), &format!("streamlines -o out.svg {arguments}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && message.contains(cause), "{arguments}: {message}");
        assert!(!folder.path().join("out.svg").exists());
    }
}
