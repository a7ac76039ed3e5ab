"""Plating with welds, rivets, a vent and a hatch."""

from cmath import rect
from math import tau

from .svg import circle, layers, lines, rounded

HATCH = 170 + 310j
VENT = 420 + 250j


def draw() -> str:
    stripes = [lines(x + 420j, x + 22 + 420j, x + 82 + 490j, x + 60 + 490j, closed=True) for x in range(290, 500, 44)]
    return layers(
        strokes={
            "seams": [lines(-9 + 120j, 521 + 120j), lines(330 + 120j, 330 + 521j), lines(330 + 388j, 521 + 388j)],
            "welds": [rounded(HATCH, 268 + 312j, 52), lines(110 - 9j, 110 + 114j)],
            "rivets": [
                lines(122 + 104j, 512 + 104j),
                lines(346 + 130j, 346 + 378j),
                lines(356 + 136j, 512 + 136j),
                lines(356 + 372j, 512 + 372j),
                rounded(HATCH, 236 + 280j, 37),
            ],
            "wheel": [circle(HATCH, 56)],
            "spokes": [lines(HATCH, HATCH + rect(50, tau * (i / 5 - 0.25))) for i in range(5)],
        },
        fills={
            "frame": [rounded(HATCH, 264 + 308j, 50)],
            "door": [rounded(HATCH, 204 + 248j, 24)],
            "hub": [circle(HATCH, 15), *(circle(HATCH + complex(x, y), 9) for x in (-76, 76) for y in (-98, 98))],
            "vent": [rounded(VENT + 26j * row, 104 + 15j, 7.5) for row in range(-3, 4)],
            "sign": [rounded(420 + 452j, 136 + 52j, 5)],
            "stripes": stripes,
        },
    )
