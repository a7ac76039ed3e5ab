"""Spacecraft hull plating that tiles.

Only seams reach the page's edge. They cross it at right angles and come back
at the same place on the opposite side, so the grooves match at any width.
"""

from cmath import rect
from math import tau

from .svg import circle, command, document, lines, path, unit

RIVET_RADIUS = 3.5
# The handle length that makes a cubic follow a quarter circle.
KAPPA = 0.5522847


def seam(*coordinates: float, closed: bool = False) -> str:
    return lines(*map(complex, coordinates[::2], coordinates[1::2]), closed=closed)


def panel(corner: complex, opposite: complex, cut: float, rounded: bool = False) -> str:
    """A rectangle with chamfered or rounded corners."""
    width = (opposite - corner).real
    corners = [corner, corner + width, opposite, opposite - width]
    data = ""
    for index, point in enumerate(corners):
        back = cut * unit(corners[index - 1] - point)
        ahead = cut * unit(corners[(index + 1) % 4] - point)
        data += command("L" if index else "M", point + back)
        if rounded:
            handles = point + back * (1 - KAPPA), point + ahead * (1 - KAPPA)
            data += command("C", *handles, point + ahead)
        else:
            data += command("L", point + ahead)
    return path(data + "Z")


def rivets(first: complex, step: complex, count: int) -> list[str]:
    return [circle(first + i * step, RIVET_RADIUS) for i in range(count)]


def vent(first: complex, slot: complex, step: complex, count: int) -> list[str]:
    return [lines(first + i * step, first + i * step + slot) for i in range(count)]


def seams() -> list[str]:
    return [
        seam(0, 56, 88, 56, 112, 32, 320, 32, 344, 56, 512, 56),
        seam(0, 296, 128, 296, 160, 264, 296, 264, 328, 232, 408, 232, 472, 296, 512, 296),
        seam(0, 456, 184, 456, 208, 480, 400, 480, 424, 456, 512, 456),
        seam(48, 0, 48, 56),
        seam(48, 456, 48, 512),
        seam(376, 0, 376, 56),
        seam(376, 480, 376, 512),
        seam(32, 56, 32, 160, 48, 176, 48, 296),
        seam(272, 32, 272, 96, 288, 112, 288, 208, 272, 224, 272, 264),
        seam(464, 56, 464, 168, 432, 200, 432, 256),
        seam(288, 168, 464, 168),
        seam(88, 296, 88, 456),
        seam(240, 264, 240, 344, 256, 360, 256, 480),
        seam(456, 280, 456, 456),
        seam(88, 384, 256, 384),
        seam(0, 224, 48, 224),
        seam(432, 224, 512, 224),
    ]


def airlock(centre: complex) -> list[str]:
    bolts = [circle(centre + rect(67, tau * (i + 0.5) / 12), RIVET_RADIUS) for i in range(12)]
    spokes = [
        lines(centre + rect(18, angle), centre + rect(49, angle))
        for angle in (tau * (i / 3 + 0.25) for i in range(3))
    ]
    return [*(circle(centre, radius) for radius in (85, 49, 18)), *bolts, *spokes]


def cargo_hatch() -> list[str]:
    return [
        panel(280 + 288j, 432 + 440j, 26),
        panel(296 + 304j, 416 + 424j, 16.627),
        seam(356, 304, 356, 340, 368, 352, 368, 376, 356, 388, 356, 424),
        panel(318 + 342j, 336 + 386j, 8, rounded=True),
        seam(392, 346, 392, 382),
    ]


def draw() -> str:
    return document(
        [
            *seams(),
            *airlock(162 + 148j),
            *cargo_hatch(),
            panel(312 + 78j, 442 + 146j, 14, rounded=True),
            *vent(332 + 97j, 30j, 18, 6),
            *vent(112 + 436j, 32 - 32j, 22, 5),
            panel(156 + 298j, 218 + 362j, 12),
            circle(187 + 330j, 12),
            panel(22 + 320j, 66 + 432j, 20, rounded=True),
            *rivets(460 + 484j, 28, 2),
            *rivets(44 + 346j, 30j, 3),
            *rivets(320 + 198j, 28, 4),
            *rivets(488 + 88j, 34j, 4),
            *rivets(484 + 328j, 32j, 4),
            *rivets(80 + 484j, 30, 4),
            *rivets(404 + 28j, 28, 4),
            *rivets(72 + 272j, 26, 2),
            *rivets(114 + 328j, 30j, 2),
            *vent(340 + 252j, 52, 16j, 2),
        ]
    )
