"""A vase as an OBJ file, in millimetres and without UVs."""

from math import cos, exp, pi, sin, tau

from .mug import Ring, lofted

AROUND = 64
HEIGHT = 160
WALL = 3.4


def radius(y: float) -> float:
    """High shoulders, a narrow neck and a flared lip."""
    share = y / HEIGHT
    return 17 + 37 * exp(-(((share - 0.46) / (0.36 if share < 0.46 else 0.24)) ** 2)) + 13 * share**14


def outline() -> list[tuple[float, float]]:
    """Radius and height, from the middle of the underside over the lip to the middle of the floor."""
    outside = [(radius(y), y) for y in (2 + (HEIGHT - 2) * step / 48 for step in range(49))]
    turns = [pi * step / 4 for step in range(1, 4)]
    lip = [(radius(HEIGHT) + WALL / 2 * (cos(turn) - 1), HEIGHT + WALL / 2 * sin(turn)) for turn in turns]
    inside = [(r - WALL, y) for r, y in outside[:2:-3]]
    return [(0.0, 0.0), (radius(0) - 1.2, 0.0), *outside, *lip, *inside, (0.0, 8.0)]


def draw() -> str:
    turns = [tau * step / AROUND for step in range(AROUND)]
    rings: list[Ring] = [[(r * sin(turn), y, r * cos(turn)) for turn in turns] for r, y in outline()]
    return lofted("vase", [rings])
