"""A coin with a compass rose in a sunburst and a wreath."""

from cmath import rect
from math import radians, tau

from .svg import CENTRE, circle, command, layers, lines, path


def star(centre: complex, points: int, tip: float, notch: float, turn: float = 0) -> str:
    corners = (rect(notch if i % 2 else tip, turn + tau * (i / points / 2 - 0.25)) for i in range(2 * points))
    return lines(*(centre + corner for corner in corners), closed=True)


def leaf(root: complex, along: complex) -> str:
    def at(x: float, y: float) -> complex:
        return root + along * complex(x, y)

    sides = command("C", at(0.25, 0.24), at(0.65, 0.2), at(1, 0)) + command("C", at(0.65, -0.2), at(0.25, -0.24), root)
    return path(command("M", root) + sides + "Z")


def sprig(side: int) -> list[str]:
    """Leaves that climb one side of the legend's ring."""

    def mirrored(point: complex) -> complex:
        return complex(side * point.real, point.imag)

    leaves = []
    for degrees in range(55, -5, -7):
        root, onward = rect(180, radians(degrees)), rect(30, radians(degrees - 94))
        for turn in (0.5, -0.5) if degrees > 0 else (0.62, 0, -0.62):
            leaves.append(leaf(CENTRE + mirrored(root), mirrored(onward * rect(1, turn))))
    return leaves


def ray(index: int) -> str:
    angle = tau * (index + 0.5) / 96
    return lines(CENTRE + rect(34, angle), CENTRE + rect(116 if index % 2 else 136, angle))


def draw() -> str:
    return layers(
        strokes={"beads": [circle(CENTRE, 215)], "cord": [circle(CENTRE, 146)], "rays": [ray(i) for i in range(96)]},
        fills={
            "blank": [circle(CENTRE, 246)],
            "field": [circle(CENTRE, 230)],
            "rose": [star(CENTRE, 4, 134, 32), star(CENTRE, 4, 92, 30, tau / 8)],
            "wreath": sprig(1) + sprig(-1),
        },
    )
