//! Draws a derivation as a tree of lines.

use kurbo::{Point, Vec2};

use super::derivation::{Action, Derivation};
use super::grammar::Grammar;

pub(super) struct Twig {
    pub ends: [Point; 2],
    /// The one that it grows from, which comes earlier.
    pub parent: Option<usize>,
}

#[derive(Clone, Copy)]
struct Turtle {
    point: Point,
    /// Clockwise from the first heading.
    radians: f64,
    /// -1 once mirrored.
    handedness: f64,
    length: f64,
    twig: Option<usize>,
}

pub(super) fn draw(derivation: &Derivation, grammar: &Grammar) -> Vec<Twig> {
    let mut turtle = Turtle { point: Point::ZERO, radians: 0.0, handedness: 1.0, length: 1.0, twig: None };
    let (mut twigs, mut saved, mut words) = (Vec::new(), Vec::new(), vec![derivation.whole().actions.iter()]);
    while let Some(word) = words.last_mut() {
        match word.next().copied() {
            None => drop(words.pop()),
            Some(Action::Word(index)) => words.push(derivation.words[index].actions.iter()),
            Some(Action::Turn(radians)) => turtle.radians += turtle.handedness * radians,
            Some(Action::Scale(factor)) => turtle.length *= factor,
            Some(Action::Mirror) => turtle.handedness *= -1.0,
            Some(Action::Push) => saved.push(turtle),
            Some(Action::Pop) => turtle = saved.pop().unwrap_or(turtle),
            Some(action @ (Action::Draw(share) | Action::Move(share))) => {
                turtle.radians -= grammar.tropism * turtle.radians.sin();
                let heading =
                    Vec2::from_angle(turtle.radians + (grammar.heading_degrees - 90.0).to_radians());
                let ends = [turtle.point, turtle.point + share * turtle.length * heading];
                if matches!(action, Action::Move(_)) {
                    turtle.twig = None;
                } else if ends[0] != ends[1] {
                    twigs.push(Twig { ends, parent: turtle.twig.replace(twigs.len()) });
                }
                turtle.point = ends[1];
            }
        }
    }
    twigs
}
