"""A leather patch with a tooled rosette, and one tile of the hide's grain."""

from cmath import rect
from functools import partial
from math import pi, sin, tau
from random import Random

from .svg import CENTRE, PAGE, circle, curve, layers, lines, rounded, stroked, trace

PETALS = 8
# Cells each way in the tile of grain.
CELLS = 16


def petal_point(index: int, side: int, t: float) -> complex:
    """Out from the centre along one side, or back along the other."""
    out = t if side > 0 else 1 - t
    return CENTRE + rect(12 + 110 * out, tau * index / PETALS + side * 0.36 * sin(pi * out) * (1.25 - 0.5 * out))


def petal(index: int) -> str:
    return curve([cubic for side in (1, -1) for cubic in trace(partial(petal_point, index, side), 6)], closed=True)


def scroll_point(quarter: int, flip: int, t: float) -> complex:
    """A tendril that leaves the ring and curls up beside a corner."""
    at = 212 + 52j + rect(52 * (1 - t) ** 2 + 26 * (1 - t) + 3, 3.75 - 3.3 * pi * t * (0.45 + 0.55 * t))
    return CENTRE + complex(at.real - 22, flip * (at.imag + 6)) * rect(1, tau * (quarter + 0.5) / 4)


def grain() -> list[str]:
    """The walls of jittered hexagons that repeat with the page."""
    random = Random(5)
    jitter = [[complex(random.uniform(-0.25, 0.25), random.uniform(-0.33, 0.33)) for _ in range(2 * CELLS)] for _ in range(CELLS)]

    def node(column: int, row: int) -> complex:
        zigzag = 0.16j if (column + row) % 2 == 0 else -0.16j
        return PAGE / CELLS * (column / 2 + row * 1j + zigzag + jitter[row % CELLS][column % (2 * CELLS)])

    rows = [lines(*(node(column, row) for column in range(2 * CELLS + 1))) for row in range(CELLS)]
    posts = [lines(node(column, row), node(column, row + 1)) for row in range(CELLS) for column in range(row % 2, 2 * CELLS, 2)]
    return rows + posts


def draw() -> str:
    veins = [
        stroked(lines(CENTRE + rect(30, angle), CENTRE + rect(reach, angle + bend)), width)
        for angle in (tau * index / PETALS for index in range(PETALS))
        for reach, bend, width in ((102, 0, 5), (74, 0.17, 3), (74, -0.17, 3))
    ]
    scrolls = [stroked(curve(trace(partial(scroll_point, quarter, flip), 20)), 7) for quarter in range(4) for flip in (1, -1)]
    return layers(
        strokes={
            "grain": grain(),
            "seam": [rounded(CENTRE, 456 + 456j, 40)],
            "crease": [rounded(CENTRE, 424 + 424j, 26)],
            "cord": [circle(CENTRE, 136)],
            "tooling": veins + scrolls,
        },
        fills={
            "patch": [rounded(CENTRE, 496 + 496j, 58)],
            "ground": [circle(CENTRE, 130)],
            "petals": [petal(index) for index in range(PETALS)],
            "stud": [circle(CENTRE, 19)] + [circle(CENTRE + rect(262, tau * (i + 0.5) / 4), 9) for i in range(4)],
        },
    )
