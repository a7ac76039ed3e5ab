//! Photographs drawn from known networks, for the tracer's tests, its benchmark and its page in the manual.

use std::f32::consts::{PI, TAU};

use fastrand::Rng;
use glam::{IVec2, Vec2, Vec3};
use image::{GrayImage, Rgb, RgbImage};

/// A true centreline, with a point about every px.
pub struct Line {
    pub points: Vec<Vec2>,
    pub width_px: f32,
}

pub struct Truth {
    pub lines: Vec<Line>,
    /// Each with its degree.
    pub junctions: Vec<(Vec2, usize)>,
}

/// Brightness from 0 to 1.
#[derive(Clone)]
pub struct Canvas {
    size: IVec2,
    values: Vec<f32>,
}

fn between(random: &mut Rng, least: f32, most: f32) -> f32 {
    least + (most - least) * random.f32()
}

/// Nearly normal, with a deviation of 1.
fn bell(random: &mut Rng) -> f32 {
    2.0 * (random.f32() + random.f32() + random.f32() - 1.5)
}

impl Canvas {
    pub fn new(width: i32, height: i32, value: f32) -> Self {
        Self { size: IVec2::new(width, height), values: vec![value; (width * height) as usize] }
    }

    pub fn at(&self, point: Vec2) -> f32 {
        let pixel = point.as_ivec2().clamp(IVec2::ZERO, self.size - 1);
        self.values[(pixel.y * self.size.x + pixel.x) as usize]
    }

    /// Gives `change` each pixel's centre and value.
    pub fn change(&mut self, change: impl FnMut(Vec2, f32) -> f32) {
        self.change_near(Vec2::ZERO, self.size.max_element() as f32, change);
    }

    fn change_near(&mut self, centre: Vec2, radius_px: f32, mut change: impl FnMut(Vec2, f32) -> f32) {
        let from = (centre - radius_px).as_ivec2().max(IVec2::ZERO);
        let to = ((centre + radius_px).as_ivec2() + 1).min(self.size);
        for y in from.y..to.y {
            for x in from.x..to.x {
                let value = &mut self.values[(y * self.size.x + x) as usize];
                *value = change(Vec2::new(x as f32 + 0.5, y as f32 + 0.5), *value);
            }
        }
    }

    /// Darkens along lines. `pen` gives the width and the share of light lost at a line's point.
    pub fn draw(&mut self, lines: &[Line], mut pen: impl FnMut(&Line, usize) -> (f32, f32)) {
        let mut ink = Self::new(self.size.x, self.size.y, 0.0);
        for line in lines {
            for (index, pair) in line.points.windows(2).enumerate() {
                let ((width_px, darkness), step) = (pen(line, index), pair[1] - pair[0]);
                ink.change_near(pair[0], 0.5 * width_px + step.length() + 1.0, |at, value| {
                    let share = ((at - pair[0]).dot(step) / step.length_squared()).clamp(0.0, 1.0);
                    let distance_px = at.distance(pair[0] + share * step);
                    value.max(darkness * (0.5 * width_px + 0.5 - distance_px).clamp(0.0, 1.0))
                });
            }
        }
        self.values.iter_mut().zip(ink.values).for_each(|(value, ink)| *value *= 1.0 - ink);
    }

    /// Multiplies by a smooth random pattern with features `cell_px` apart, through `shade` of -1 to 1.
    pub fn mottle(&mut self, random: &mut Rng, cell_px: f32, shade: impl Fn(f32) -> f32) {
        // Turned, so that the lattice does not line up with the pixels.
        let (turn, salt) = (Vec2::from_angle(between(random, 0.3, 1.2)) / cell_px, random.u32(..));
        let corner = |x: i32, y: i32| {
            let mixed = ((x as u32).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_mul(0x85eb_ca77) ^ salt)
                .wrapping_mul(0x2c1b_3c6d);
            (mixed ^ mixed >> 15).wrapping_mul(0x297a_2d39) as i32 as f32 / i32::MAX as f32
        };
        self.change(|at, value| {
            let at = turn.rotate(at);
            let (cell, share) = (at.floor().as_ivec2(), at - at.floor());
            let ease = share * share * (3.0 - 2.0 * share);
            let row = |y: i32| corner(cell.x, y) * (1.0 - ease.x) + corner(cell.x + 1, y) * ease.x;
            value * shade(row(cell.y) * (1.0 - ease.y) + row(cell.y + 1) * ease.y)
        });
    }

    /// Each pass adds a variance of half a px squared.
    pub fn blur(&mut self, passes: usize) {
        let (width, count) = (self.size.x as usize, self.values.len());
        for step in [1, width].repeat(passes) {
            let old = self.values.clone();
            for at in (width..count - width).filter(|at| step > 1 || (1..width - 1).contains(&(at % width))) {
                self.values[at] = 0.25 * (old[at - step] + old[at + step]) + 0.5 * old[at];
            }
        }
    }

    pub fn add_noise(&mut self, random: &mut Rng, deviation: f32) {
        self.values.iter_mut().for_each(|value| *value += deviation * bell(random));
    }

    pub fn to_image(&self) -> GrayImage {
        let bytes = self.values.iter().map(|value| (255.0 * value + 0.5) as u8).collect();
        GrayImage::from_raw(self.size.x as u32, self.size.y as u32, bytes).unwrap()
    }
}

/// The points of a curve over 0 to 1 that is about `length_px` long.
pub fn line(width_px: f32, length_px: f32, curve: impl Fn(f32) -> Vec2) -> Line {
    let steps = length_px.ceil();
    Line { points: (0..=steps as u32).map(|step| curve(step as f32 / steps)).collect(), width_px }
}

/// Bowed lines between the corners of a shaken grid, some left out: crossings, forks, bends and loose ends.
pub fn net(size_px: Vec2, cell_px: f32, widths_px: [f32; 2], random: &mut Rng) -> Truth {
    let counts = (size_px / cell_px).as_ivec2();
    let cells: Vec<IVec2> =
        (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| IVec2::new(x, y))).collect();
    let mut shake = || Vec2::new(between(random, 0.25, 0.75), between(random, 0.25, 0.75));
    let corners: Vec<Vec2> =
        cells.iter().map(|cell| (cell.as_vec2() + shake()) * size_px / counts.as_vec2()).collect();
    let (mut lines, mut degrees) = (Vec::new(), vec![0; cells.len()]);
    for (index, &cell) in cells.iter().enumerate() {
        for next in [cell + IVec2::X, cell + IVec2::Y] {
            if next.cmplt(counts).all() && random.f32() < 0.85 {
                let other = (next.y * counts.x + next.x) as usize;
                let (from, to) = (corners[index], corners[other]);
                let [bow, wave] = [0.06, 0.02].map(|most| between(random, -most, most) * (to - from).perp());
                let curve = |t: f32| from.lerp(to, t) + (PI * t).sin() * bow + (TAU * t).sin() * wave;
                lines.push(line(between(random, widths_px[0], widths_px[1]), from.distance(to), curve));
                [index, other].into_iter().for_each(|end| degrees[end] += 1);
            }
        }
    }
    Truth { lines, junctions: corners.into_iter().zip(degrees).filter(|corner| corner.1 > 2).collect() }
}

/// A net on grainy plaster under uneven light, blurred and noisy, with a gap in every third line.
pub fn plaster(width: i32, height: i32, seed: u64) -> (Canvas, Truth) {
    let (mut canvas, random) = (Canvas::new(width, height, 0.62), &mut Rng::with_seed(seed));
    let truth = net(canvas.size.as_vec2(), 64.0, [2.0, 5.0], random);
    let (mut gap, mut darkness) = (0..0, 0.0);
    canvas.draw(&truth.lines, |line, index| {
        if index == 0 {
            let middle = line.points.len() / 2;
            gap = if random.u8(..3) == 0 { middle - 4..middle + 4 } else { 0..0 };
            darkness = between(random, 0.35, 0.55);
        }
        (line.width_px, if gap.contains(&index) { 0.0 } else { darkness })
    });
    canvas.mottle(random, 2.5, |grain| 1.0 + 0.12 * grain);
    canvas.mottle(random, 170.0, |light| 1.0 + 0.45 * light);
    canvas.blur(1);
    canvas.add_noise(random, 0.02);
    (canvas, truth)
}

/// A jagged walk that keeps roughly to its heading, until it has gone `length_px` or left the picture.
fn crack(size_px: Vec2, start: Vec2, heading: f32, length_px: f32, width_px: f32, random: &mut Rng) -> Line {
    let (mut points, mut drift, mut jag) = (vec![start], 0.0, 0.0);
    for _ in 0..length_px as usize {
        drift = 0.985 * drift + 0.06 * bell(random);
        if random.u8(..5) == 0 {
            jag = 0.5 * bell(random);
        }
        let next = points[points.len() - 1] + Vec2::from_angle(heading + drift + jag);
        if next.cmplt(Vec2::ZERO).any() || next.cmpge(size_px).any() {
            break;
        }
        points.push(next);
    }
    Line { points, width_px }
}

fn cracks(size_px: Vec2, random: &mut Rng) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for _ in 0..random.usize(1..3) {
        let (place, slant) = (between(random, 0.25, 0.75), between(random, -0.4, 0.4));
        let (start, heading) = if random.u8(..3) > 0 {
            (Vec2::new(0.0, place), slant)
        } else {
            (Vec2::new(place, 0.0), 0.5 * PI + slant)
        };
        let width_px = between(random, 1.5, 3.8);
        let trunk = crack(size_px, start * size_px, heading, 1.4 * size_px.x, width_px, random);
        for _ in 0..random.usize(..3) {
            let start = trunk.points[random.usize(..trunk.points.len())];
            let turn = between(random, 0.6, 1.6) * if random.bool() { 1.0 } else { -1.0 };
            lines.push(crack(
                size_px,
                start,
                heading + turn,
                between(random, 40.0, 220.0),
                0.75 * width_px,
                random,
            ));
        }
        lines.push(trunk);
    }
    lines
}

/// A road from above: stones and pits, a few thin broken cracks, stains, and at times paint or a shadow.
pub fn asphalt(width: i32, height: i32, seed: u64) -> (Canvas, Vec<Line>) {
    let random = &mut Rng::with_seed(seed);
    let mut canvas = Canvas::new(width, height, between(random, 0.4, 0.6));
    let size_px = canvas.size.as_vec2();
    let anywhere = |random: &mut Rng| size_px * Vec2::new(random.f32(), random.f32());
    let (roughness, stone_px) = (between(random, 0.6, 1.3), between(random, 1.0, 2.0));
    for _ in 0..(size_px.element_product() / (14.0 * stone_px * stone_px)) as usize {
        let (centre, axis) = (anywhere(random), Vec2::from_angle(PI * random.f32()));
        let radii_px = stone_px * (0.35 * bell(random)).exp() * Vec2::new(between(random, 1.0, 1.7), 0.8);
        let is_pit = random.u8(..25) == 0;
        let shade =
            (roughness * if is_pit { -between(random, 0.2, 0.55) } else { 0.03 + 0.12 * bell(random) }).exp();
        canvas.change_near(centre, radii_px.x + 1.0, |at, value| {
            let beyond_px = ((axis.rotate(at - centre) / radii_px).length() - 1.0) * radii_px.y;
            value * (1.0 + (shade - 1.0) * (0.5 - beyond_px).clamp(0.0, 1.0))
        });
    }
    // Crevices between stones look like scraps of crack.
    let crevice = |random: &mut Rng| {
        crack(
            size_px,
            anywhere(random),
            TAU * random.f32(),
            between(random, 4.0, 13.0),
            between(random, 1.0, 2.5),
            random,
        )
    };
    let count = (size_px.element_product() * between(random, 0.0, 0.002)) as usize;
    canvas.draw(&Vec::from_iter((0..count).map(|_| crevice(random))), |line, _| {
        (line.width_px, 0.25 * roughness)
    });
    // Tyres and rollers leave faint streaks, all one way.
    let (way, count) = (Vec2::from_angle(PI * random.f32()), random.usize(..40));
    let streak = |random: &mut Rng| {
        let (start, length_px) = (anywhere(random), between(random, 15.0, 70.0));
        line(between(random, 2.0, 9.0), length_px, |t| start + t * length_px * way)
    };
    let streaks = Vec::from_iter((0..count).map(|_| streak(random)));
    canvas.draw(&streaks, |line, index| {
        (line.width_px, 0.12 * (PI * index as f32 / line.points.len() as f32).sin())
    });
    canvas.add_noise(random, 0.06 * roughness);
    if random.u8(..4) == 0 {
        let (through, across) = (anywhere(random), Vec2::from_angle(PI * random.f32()));
        let half_px = between(random, 6.0, 20.0);
        let cover = |at: Vec2| (half_px - across.dot(at - through).abs()).clamp(0.0, 1.0);
        canvas.change(|at, value| value + 0.6 * cover(at) * (0.9 - value));
    }
    let lines = cracks(size_px, random);
    let (darkness, mut swell, mut fade) = (between(random, 0.3, 0.5), 0.0, 0.0);
    canvas.draw(&lines, |line, _| {
        (swell, fade) = (0.85 * swell + 0.53 * bell(random), 0.93 * fade + 0.37 * bell(random));
        (line.width_px * (0.3 * swell).exp(), darkness * (0.9 + 0.4 * fade).clamp(0.0, 1.5))
    });
    for _ in 0..random.usize(..4) {
        let (centre, radius_px, depth) =
            (anywhere(random), between(random, 6.0, 45.0), between(random, 0.1, 0.35));
        let cover = |at: Vec2| (3.0 - 3.0 * at.distance(centre) / radius_px).clamp(0.0, 1.0);
        canvas.change_near(centre, radius_px, |at, value| value * (1.0 - depth * cover(at)));
    }
    if random.u8(..4) == 0 {
        canvas.mottle(random, 160.0, |shadow| 1.0 - 0.4 * (25.0 * (shadow - 0.2)).clamp(0.0, 1.0));
    }
    for (cell_px, depth) in [(7.0, 0.05), (20.0, 0.06), (200.0, 0.15)] {
        canvas.mottle(random, cell_px, |patch| 1.0 + depth * patch);
    }
    canvas.blur(1);
    canvas.add_noise(random, 0.012);
    (canvas, lines)
}

/// Drying mud cracks in the middle of its largest plate, and each tip turns to meet an older crack squarely.
fn shrinkage_cracks(size: IVec2, plate_px: f32, random: &mut Rng) -> Vec<Line> {
    let (size_px, mut lines) = (size.as_vec2(), Vec::<Line>::new());
    loop {
        let nearest = |at: Vec2| {
            let old = lines.iter().flat_map(|line| line.points.iter().step_by(2)).map(|&point| point - at);
            old.min_by(|one, other| one.length_squared().total_cmp(&other.length_squared()))
                .unwrap_or(size_px)
        };
        let places = (0..60).map(|_| size_px * Vec2::new(random.f32(), random.f32()));
        let (start, way) = places
            .map(|at| (at, nearest(at)))
            .max_by(|one, other| one.1.length().total_cmp(&other.1.length()))
            .unwrap();
        if way.length() < 0.42 * plate_px {
            return lines;
        }
        let (mut points, first) = (vec![start], way.to_angle() + 0.3 * bell(random));
        for mut heading in [first, first + PI] {
            let (mut at, mut bend, mut jag) = (start, 0.0, 0.0);
            while at.cmpgt(Vec2::ZERO).all() && at.cmplt(size_px).all() {
                let way = nearest(at);
                if way.length() < 2.0 {
                    points.push(at + way);
                    break;
                }
                bend = 0.9 * bend + 0.008 * bell(random);
                let pull = (1.0 - way.length() / (0.45 * plate_px)).max(0.0);
                heading += bend + 0.15 * pull * Vec2::from_angle(heading).angle_to(way).sin();
                if random.u8(..7) == 0 {
                    jag = 0.25 * bell(random);
                }
                at += Vec2::from_angle(heading + jag);
                points.push(at);
            }
            points.reverse();
        }
        let width_px = (3.0 * way.length() / plate_px + 0.6).min(4.5) * between(random, 0.8, 1.2);
        lines.push(Line { points, width_px });
    }
}

/// Cracked mud with curled plates and grit, lit from the upper left and partly in shade.
pub fn mud(width: i32, height: i32, seed: u64) -> (RgbImage, Vec<Line>) {
    let (mut open, random) = (Canvas::new(width, height, 1.0), &mut Rng::with_seed(seed));
    let (lines, mut swell) = (shrinkage_cracks(open.size, 58.0, random), 0.0);
    open.draw(&lines, |line, _| {
        swell = 0.93 * swell + 0.37 * bell(random);
        (line.width_px * (0.2 * swell).exp(), (0.4 + 0.1 * line.width_px).min(0.85))
    });
    let (mut relief, mut curl) = (open.clone(), open.clone());
    relief.blur(3);
    curl.blur(60);
    relief.change(|at, value| 30.0 + 1.2 * value - 14.0 * curl.at(at));
    for (cell_px, depth) in [(1.7, 0.014), (4.0, 0.016), (11.0, 0.024), (37.0, 0.07)] {
        relief.mottle(random, cell_px, |bump| 1.0 + depth * bump);
    }
    for _ in 0..width * height / 500 {
        let centre = open.size.as_vec2() * Vec2::new(random.f32(), random.f32());
        let (radius_px, rise) = (1.5 * (0.35 * bell(random)).exp(), between(random, -0.4, 0.7));
        let dome = |at: Vec2| (radius_px * radius_px - at.distance_squared(centre)).max(0.0).sqrt();
        relief.change_near(centre, radius_px, |at, value| value + rise * dome(at));
    }
    let mut lit = open.clone();
    lit.change(|at, value| {
        let slope = relief.at(at + 1.0) - relief.at(at - 1.0);
        let light = 1.0 - 0.5 * (at / open.size.as_vec2()).distance_squared(Vec2::new(0.2, 0.15));
        0.72 * value * light * (1.0 + 0.3 * slope.tanh())
    });
    lit.mottle(random, 23.0, |damp| 1.0 + 0.04 * damp);
    lit.mottle(random, 260.0, |shade| 0.88 + 0.14 * (3.0 * shade).tanh());
    lit.blur(1);
    lit.add_noise(random, 0.012);
    let colour = |x: u32, y: u32| {
        let value = lit.at(Vec2::new(x as f32, y as f32)).max(0.0);
        let tinted = Vec3::new(1.12 * value.powf(0.85), 0.98 * value.powf(0.95), 0.82 * value.powf(1.08));
        Rgb((255.0 * tinted).as_u8vec3().to_array())
    };
    (RgbImage::from_fn(width as u32, height as u32, colour), lines)
}
