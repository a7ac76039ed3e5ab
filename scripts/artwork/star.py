"""A swirling star whose 24 arms meet at one point."""

from cmath import rect
from functools import partial
from math import pi, sin, tau

from .svg import CENTRE, curve, document, trace

ARMS = 24
# Arms run alternately to a tip and to a notch of the outline.
TIP = 244
NOTCH = 156


def swirl(radius: float, arm: float) -> complex:
    """Arms and outline bend along one S-curve, so they never cross each other."""
    sway = 0.12 * (sin(1.3 * pi * radius / TIP) - sin(1.3 * pi))
    return CENTRE + rect(radius, tau * arm / ARMS - tau / 4 + sway)


def reach(arm: int) -> float:
    return NOTCH if arm % 2 else TIP


def arm_point(arm: int, t: float) -> complex:
    return swirl(t * reach(arm), arm)


def flank_point(arm: int, t: float) -> complex:
    """The outline from one arm's end to the next one's."""
    return swirl(reach(arm) + t * (reach(arm + 1) - reach(arm)), arm + t)


def draw() -> str:
    arms = [curve(trace(partial(arm_point, arm), 6)) for arm in range(ARMS)]
    outline = [cubic for arm in range(ARMS) for cubic in trace(partial(flank_point, arm), 4)]
    return document([*arms, curve(outline, closed=True)])
