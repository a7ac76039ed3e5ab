"""A guilloche watch dial: woven bands between plain rings."""

from cmath import rect
from collections.abc import Callable
from functools import partial
from math import cos, gcd, tau

from .svg import CENTRE, circle, curve, document, trace

# A band's edge: its radius at each angle.
Edge = Callable[[float], float]


def edge(radius: float, swell: float = 0, petals: int = 12) -> Edge:
    return lambda angle: radius + swell * cos(petals * angle)


def dial_point(radius: float, angle: float) -> complex:
    """Angles start at twelve o'clock, so the dial is symmetric left to right."""
    return CENTRE + rect(radius, angle - tau / 4)


def scalloped_ring(ring: Edge, pieces: int) -> str:
    cubics = trace(lambda t: dial_point(ring(tau * t), tau * t), pieces)
    return curve(cubics, closed=True)


def weave(inner: Edge, outer: Edge, lobes: int, turns: int, detail: int) -> list[str]:
    """Waves between two edges that go round `turns` times and make `lobes` crests.

    Each wave takes `detail` cubics.
    """
    strands = gcd(lobes, turns)

    def point(strand: int, t: float) -> complex:
        angle = tau * (t * turns / strands + strand / lobes)
        height = (1 + cos(tau * t * lobes / strands)) / 2
        return dial_point(inner(angle) + (outer(angle) - inner(angle)) * height, angle)

    return [
        curve(trace(partial(point, strand), detail * lobes // strands), closed=True)
        for strand in range(strands)
    ]


def draw() -> str:
    return document(
        [
            circle(CENTRE, 244),
            circle(CENTRE, 236),
            *weave(edge(206), edge(228), lobes=72, turns=3, detail=6),
            circle(CENTRE, 198),
            scalloped_ring(edge(184, 6), 72),
            *weave(edge(111, 6), edge(176, 6), lobes=48, turns=5, detail=10),
            scalloped_ring(edge(103, 5.5), 72),
            circle(CENTRE, 90),
            circle(CENTRE, 82),
            *weave(edge(23), edge(74), lobes=18, turns=5, detail=10),
            circle(CENTRE, 15),
            circle(CENTRE, 6),
        ]
    )
