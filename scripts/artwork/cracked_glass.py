"""A struck pane: forking radial cracks tied together by concentric chords."""

from cmath import rect
from dataclasses import dataclass
from math import sqrt, tau
from random import Random

from .svg import PAGE, Cubic, curve, document, dot, spline

SEED = 4
IMPACT = 196 + 208j
RAYS = 12
# Each ring's radius, and the chance of a chord between two neighbours on it.
# The last ring lies beyond the page, so that every crack reaches the edge.
RINGS = (
    (44, 1.0), (72, 0.85), (104, 0.85), (142, 0.75), (188, 0.7),
    (242, 0.55), (304, 0.45), (380, 0.3), (520, 0.0),
)  # fmt: skip


@dataclass
class Crack:
    angle: float
    points: list[complex]

    def run_to(self, radius: float, angle: float) -> None:
        """Carry on in a straight line until this far from the impact."""
        offset, heading = self.points[-1] - IMPACT, rect(1, angle)
        along = dot(offset, heading)
        length = sqrt(along**2 + radius**2 - abs(offset) ** 2) - along
        self.points.append(self.points[-1] + length * heading)


def on_page(point: complex) -> bool:
    return 0 <= point.real <= PAGE and 0 <= point.imag <= PAGE


def head(cubic: Cubic, t: float) -> Cubic:
    """The part of a cubic before t."""
    a, b, c, d = cubic
    ab, bc, cd = a + (b - a) * t, b + (c - b) * t, c + (d - c) * t
    abc, bcd = ab + (bc - ab) * t, bc + (cd - bc) * t
    return a, ab, abc, abc + (bcd - abc) * t


def clip(cubics: list[Cubic]) -> list[Cubic]:
    """Cut a curve off where it leaves the page."""
    if not on_page(cubics[0][0]):
        return []
    for index, cubic in enumerate(cubics):
        if not on_page(cubic[3]):
            inside, outside = 0.0, 1.0
            for _ in range(40):
                middle = (inside + outside) / 2
                if on_page(head(cubic, middle)[3]):
                    inside = middle
                else:
                    outside = middle
            return [*cubics[:index], head(cubic, inside)]
    return cubics


def chord(start: complex, end: complex, sag: float) -> Cubic:
    if not on_page(start):  # Clipping needs the visible end first.
        start, end, sag = end, start, -sag
    third = (end - start) / 3
    return start, start + third * (1 + sag * 1j), end - third * (1 - sag * 1j), end


def fork(cracks: list[Crack], radius: float, random: Random) -> list[Crack]:
    """Branch into the wide gaps, keeping the cracks in order of angle."""
    result = []
    for crack, following in zip(cracks, cracks[1:] + cracks[:1]):
        result.append(crack)
        gap = (following.angle - crack.angle) % tau
        # A narrower wedge would split into slivers thinner than a groove.
        if radius > 80 and gap > 0.36 and random.random() < 0.33:
            parent, share = (crack, 0.66) if random.random() < 0.5 else (following, 0.34)
            result.append(Crack(crack.angle + share * gap, [parent.points[-1]]))
    return result


def draw() -> str:
    random = Random(SEED)
    cracks = [
        Crack(tau * (ray + random.uniform(-0.25, 0.25)) / RAYS, [IMPACT])
        for ray in range(RAYS)
    ]
    chords = []
    for radius, chance in RINGS:
        cracks = fork(cracks, radius, random)
        for crack in cracks:
            reach = radius + random.uniform(-1, 1) * (2 + 0.075 * radius)
            crack.run_to(reach, crack.angle + random.uniform(-0.05, 0.05))
        for crack, following in zip(cracks, cracks[1:] + cracks[:1]):
            start, end = crack.points[-1], following.points[-1]
            if random.random() < chance and abs(end - start) > min(24, 0.3 * radius):
                chords.append([chord(start, end, sag=random.uniform(-0.1, 0.06))])
    radials = [spline(crack.points) for crack in cracks]
    return document([curve(cubics) for cubics in map(clip, radials + chords) if cubics])
