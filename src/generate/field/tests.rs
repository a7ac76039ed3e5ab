//! What only the generators see of a field.

use kurbo::{Line, Point, Size, Vec2};

use super::{Domain, Field, Waver};

const PAGE: Size = Size::new(400.0, 400.0);

#[test]
fn the_integrator_is_of_the_fourth_order() {
    let field = Field::new(&"circular".parse().unwrap(), PAGE, false).unwrap();
    let start = (Point::new(300.0, 200.0), Vec2::new(0.0, 1.0));
    let miss_px = |steps: u32| {
        let step_px = 100.0 * std::f64::consts::TAU / f64::from(steps);
        let end =
            (0..steps).fold(start, |(point, tangent), _| field.step(point, tangent, step_px, 0.0).unwrap());
        end.0.distance(start.0)
    };
    let order = (miss_px(256) / miss_px(512)).log2();
    assert!((3.8..4.3).contains(&order), "order {order}");
}

#[test]
fn a_waver_strays_by_its_angle() {
    for tile in [false, true] {
        let mut squares = Vec::new();
        for seed in 0..8 {
            let field = Field::new(&"uniform".parse().unwrap(), PAGE, tile).unwrap();
            let mut random = fastrand::Rng::with_seed(seed);
            let field = field.wavering(Waver { degrees: 8.0, wavelength: 0.2 }, &mut random).unwrap();
            for _ in 0..200 {
                let point = Point::new(400.0 * random.f64(), 400.0 * random.f64());
                let direction = field.direction(point).unwrap();
                squares.push(direction.atan2().to_degrees().powi(2));
                let copy = field.direction(point + Vec2::new(400.0, -800.0)).unwrap();
                assert_eq!((copy - direction).hypot() < 1e-9, tile);
            }
        }
        let rms = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt();
        assert!((7.0..9.0).contains(&rms), "{rms} degrees");
    }
}

#[test]
fn the_cross_field_of_noisy_fibres_is_nearer_the_truth_than_they_are() {
    let truth = |point: Point| point.x / 400.0;
    let mut random = fastrand::Rng::with_seed(2);
    let fibre = |_| {
        let middle = Point::new(400.0 * random.f64(), 400.0 * random.f64());
        let quarters = f64::from(random.u8(..4)) * std::f64::consts::FRAC_PI_2;
        let half = 4.0 * Vec2::from_angle(truth(middle) + quarters + 0.4 * (random.f64() - 0.5));
        Line::new(middle - half, middle + half)
    };
    let fibres: Vec<Line> = (0..1500).map(fibre).collect();
    let field = Field::of_fibres(&fibres, Domain::new(PAGE, false).unwrap(), None).unwrap();
    let error = |fibre: &Line| {
        let heading = Vec2::from_angle(truth(fibre.p0));
        field.along(fibre.p0, heading).unwrap().cross(heading).powi(2)
    };
    let rms = (fibres.iter().map(error).sum::<f64>() / 1500.0).sqrt();
    assert!(rms < 0.5 * 0.4 / 12_f64.sqrt(), "{rms} rad");
}
