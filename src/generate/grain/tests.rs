//! The parts of a grain that its pixels do not show exactly.

use kurbo::{Point, Size};

use super::kernel::Filter;
use super::lic::Convolution;
use super::seam::min_error_cut;
use super::{Kernel, noise, picture};
use crate::Progress;
use crate::generate::field::Field;

/// A box convolved with itself term by term, until it has the filter's radius.
fn weights(kernel: Kernel, filter: Filter) -> Vec<f64> {
    let order = 1 + Kernel::ALL.iter().position(|&other| other == kernel).unwrap();
    let width = 2 * filter.radius() / order + 1;
    (0..order).fold(vec![1.0], |weights, _| {
        let mut wider = vec![0.0; weights.len() + width - 1];
        for (index, weight) in weights.iter().enumerate() {
            wider[index..index + width].iter_mut().for_each(|sum| *sum += weight / width as f64);
        }
        wider
    })
}

fn circular(side: f64) -> Field {
    Field::new(&"circular".parse().unwrap(), Size::new(side, side), false).unwrap()
}

#[test]
fn fast_convolution_matches_direct_convolution_along_the_same_line() {
    let field = &circular(400.0);
    let mut texture =
        noise::noise(field.domain(), [400; 2], 1.0, &mut fastrand::Rng::with_seed(1), &Progress::default())
            .unwrap();
    // A mean above zero is what makes repeated sums grow.
    texture.values.iter_mut().for_each(|value| *value += 0.5);
    for &kernel in Kernel::ALL {
        for length in [1.0, 7.0, 60.0, 500.0] {
            let filter = Filter::new(kernel, length);
            let convolution = Convolution { field, texture: &texture, filter, size: [400; 2], padding: None };
            let streak = convolution.streak(Point::new(350.0, 200.0), 0, field.domain().page.to_rect());
            let weights = weights(kernel, filter);
            assert!(streak.points.len() > weights.len());
            assert!(
                streak
                    .points
                    .iter()
                    .all(|point| (point.distance((200.0, 200.0).into()) - 150.0).abs() < 1e-3)
            );
            for (around, &fast) in streak.points.windows(weights.len()).zip(&streak.values[filter.radius()..])
            {
                let direct: f64 =
                    around.iter().zip(&weights).map(|(&at, weight)| weight * f64::from(texture.at(at))).sum();
                assert!(
                    (f64::from(fast) - direct).abs() < 1e-6,
                    "{kernel} of {length}: {fast}, not {direct}"
                );
            }
        }
    }
}

#[test]
fn kernels_of_equal_variance_are_four_thirds_and_thirty_three_twentieths_as_long() {
    // White noise keeps the share of its variance that is the sum of the squared weights. A box of n
    // samples keeps 1 / n, so that sum times a kernel's length is how much longer it is than its box.
    for (kernel, papers) in
        [(Kernel::Box, 1.0), (Kernel::Triangle, 4.0 / 3.0), (Kernel::ThirdOrder, 33.0 / 20.0)]
    {
        let filter = Filter::new(kernel, 2001.0);
        let mut response = vec![0.0; 4 * filter.radius() + 41];
        response[2 * filter.radius() + 20] = 1.0;
        filter.apply(&mut response);
        let variance: f64 = response.iter().map(|weight| weight * weight).sum();
        let length = response.iter().filter(|weight| weight.abs() > 1e-14).count() as f64;
        assert!((variance * length - papers).abs() < 2e-3, "{kernel}: {}", variance * length);
        assert!((variance * 2001.0 - 1.0).abs() < 2e-3, "{kernel} has another contrast than its box");
    }
}

#[test]
fn no_path_has_less_error_than_the_cut() {
    const WIDTH: usize = 4;
    const ROWS: usize = 6;
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let errors: Vec<f32> = (0..WIDTH * ROWS).map(|_| f32::from(random.u8(..))).collect();
        let cost = |path: &[usize]| {
            let is_joined = path.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 1);
            is_joined.then(|| (0..ROWS).map(|row| errors[row * WIDTH + path[row]] as u32).sum::<u32>())
        };
        let path =
            |code: usize| (0..ROWS as u32).map(|row| code / WIDTH.pow(row) % WIDTH).collect::<Vec<_>>();
        let min_error = (0..WIDTH.pow(ROWS as u32)).filter_map(|code| cost(&path(code))).min();
        assert_eq!(cost(&min_error_cut(errors.clone(), WIDTH)), min_error);
    }
}

#[test]
fn the_picture_of_a_field_covers_its_page_at_any_size() {
    let picture = picture(&circular(3000.0), [96, 96], &Progress::default()).unwrap();
    // Along the top of a circle streaks are level, and along its side upright.
    let change = |[x, y]: [u32; 2], [right, down]: [u32; 2]| {
        let pixels = (0..256).map(|at| (x + at % 16, y + at / 16));
        pixels
            .map(|(x, y)| u32::from(picture[(x, y)][0].abs_diff(picture[(x + right, y + down)][0])))
            .sum::<u32>()
    };
    assert!(2 * change([40, 2], [1, 0]) < change([40, 2], [0, 1]));
    assert!(2 * change([2, 40], [0, 1]) < change([2, 40], [1, 0]));
}
