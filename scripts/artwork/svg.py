"""Curve construction and SVG output shared by the drawings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

PAGE = 512
CENTRE = complex(PAGE / 2, PAGE / 2)
ROOT = f'<svg xmlns="http://www.w3.org/2000/svg" width="{PAGE}" height="{PAGE}" viewBox="0 0 {PAGE} {PAGE}">'

Cubic = tuple[complex, complex, complex, complex]


def number(value: float) -> str:
    # Adding zero turns a negative zero positive.
    return f"{round(value, 3) + 0.0:.3f}".rstrip("0").rstrip(".")


def command(letter: str, *points: complex) -> str:
    return letter + " ".join(f"{number(p.real)} {number(p.imag)}" for p in points)


def unit(vector: complex) -> complex:
    return vector / abs(vector)


def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


def hermite(knots: Iterable[tuple[complex, complex]]) -> list[Cubic]:
    """Cubics through (point, velocity) knots one unit of parameter apart."""
    return [(a, a + da / 3, b - db / 3, b) for (a, da), (b, db) in pairwise(knots)]


def trace(shape: Callable[[float], complex], pieces: int) -> list[Cubic]:
    """Follow shape over 0..1. Neighbouring cubics share their tangent."""
    step = 1e-6
    return hermite(
        (shape(t), (shape(t + step) - shape(t - step)) / (2 * step * pieces))
        for t in (i / pieces for i in range(pieces + 1))
    )


def spline(points: Sequence[complex]) -> list[Cubic]:
    """The natural spline through points.

    Its curvature is continuous too, so highlights cross the knots unbroken.
    """
    padded = [points[0], *points, points[-1]]
    last = len(points) - 1
    velocities = [0j] * (last + 3)
    for _ in range(30):  # The system is diagonally dominant and converges fast.
        for i in range(last + 1):
            chord = padded[i + 2] - padded[i]
            neighbours = velocities[i] + velocities[i + 2]
            velocities[i + 1] = (3 * chord - neighbours) / (4 if 0 < i < last else 2)
    return hermite(zip(points, velocities[1:]))


def path(data: str) -> str:
    return f'<path d="{data}"/>'


def curve(cubics: Sequence[Cubic], closed: bool = False) -> str:
    data = command("M", cubics[0][0]) + "".join(command("C", *c[1:]) for c in cubics)
    return path(data + ("Z" if closed else ""))


def lines(*points: complex, closed: bool = False) -> str:
    data = command("M", points[0]) + "".join(command("L", p) for p in points[1:])
    return path(data + ("Z" if closed else ""))


def circle(centre: complex, radius: float) -> str:
    x, y = number(centre.real), number(centre.imag)
    return f'<circle cx="{x}" cy="{y}" r="{number(radius)}"/>'


def rounded(centre: complex, size: complex, radius: float) -> str:
    x, y = number((centre - size / 2).real), number((centre - size / 2).imag)
    return f'<rect x="{x}" y="{y}" width="{size.real}" height="{size.imag}" rx="{radius}"/>'


def stroked(element: str, width: float) -> str:
    return element.replace("/>", f' stroke-width="{number(width)}"/>')


def layers(strokes: Mapping[str, Sequence[str]], fills: Mapping[str, Sequence[str]]) -> str:
    """A group for each name. Each is read by itself, so their order is free."""
    rows = [ROOT]
    for groups, paint in ((fills, 'fill="grey"'), (strokes, 'fill="none" stroke="black"')):
        for name, elements in groups.items():
            rows += [f'<g id="{name}" {paint}>', *elements, "</g>"]
    return "\n".join([*rows, "</svg>", ""])


def document(strokes: Sequence[str], fills: Sequence[str] = ()) -> str:
    rows = [
        ROOT,
        ('<g fill="none" stroke="black" stroke-width="1.5"'
        ' stroke-linecap="round" stroke-linejoin="round">'),
        *strokes,
        "</g>",
    ]
    if fills:
        rows += ['<g fill="black" stroke="none">', *fills, "</g>"]
    return "\n".join([*rows, "</svg>", ""])
