"""A mug as an OBJ file, in millimetres and without UVs."""

from itertools import pairwise
from math import cos, pi, sin, tau

Point = tuple[float, float, float]
Ring = list[Point]

AROUND = 96
HEIGHT = 92
WALL = 3.6


def radius(y: float) -> float:
    """The body swells a little below its middle, and flares at the lip."""
    share = y / HEIGHT
    return 36 + 6 * sin(pi * share**0.8) + 3 * share**6


def outline() -> list[tuple[float, float]]:
    """Radius and height, from the middle of the underside over the lip to the middle of the floor."""
    foot = [(0.0, 1.5), (29.0, 1.5), (31.0, 0.0), (34.0, 0.0), (35.8, 0.6), (36.8, 2.0)]
    outside = [(radius(y), y) for y in (4 + (HEIGHT - 4) * step / 18 for step in range(19))]
    turns = [pi * step / 6 for step in range(1, 6)]
    lip = [(radius(HEIGHT) + WALL / 2 * (cos(turn) - 1), HEIGHT + WALL / 2 * sin(turn)) for turn in turns]
    inside = [(r - WALL, y) for r, y in outside[:1:-2]]
    return [*foot, *outside, *lip, *inside, (33.5, 8.5), (31.0, 6.0), (26.0, 5.0), (0.0, 5.0)]


def body() -> list[Ring]:
    turns = [tau * step / AROUND for step in range(AROUND)]
    return [[(r * sin(turn), y, r * cos(turn)) for turn in turns] for r, y in outline()]


def handle() -> list[Ring]:
    """An oval swept along half of an ellipse. It thickens at both ends, which lie within the wall."""
    rings = []
    for step in range(33):
        turn = pi * (step / 32 - 0.5)
        x, y = 39.2 + 29 * cos(turn), 48 + 27 * sin(turn) + 5 * cos(turn) ** 2
        swell = 1 + 0.45 * sin(turn) ** 12
        oval = [(3.8 * swell * cos(tau * k / 20), -6.5 * swell * sin(tau * k / 20)) for k in range(20)]
        rings.append([(x + out * cos(turn), y + out * sin(turn), z) for out, z in oval])
    # A ring of no size closes each end.
    first, last = ([(39.2, y, 0.0)] * 20 for y in (21.0, 75.0))
    return [first, *rings, last]


def lofted(name: str, parts: list[list[Ring]]) -> str:
    """An OBJ file that joins each part's rings by quads."""
    vertices: list[str] = []
    faces = []
    for rings in parts:
        count = len(rings[0])
        starts = [len(vertices) + 1 + count * row for row in range(len(rings))]
        vertices += ["v " + " ".join(f"{round(value, 3) + 0:g}" for value in point) for ring in rings for point in ring]
        for low, high in pairwise(starts):
            faces += [f"f {low + k} {low + (k + 1) % count} {high + (k + 1) % count} {high + k}" for k in range(count)]
    return "\n".join([f"o {name}", *vertices, *faces, ""])


def draw() -> str:
    return lofted("mug", [body(), handle()])
