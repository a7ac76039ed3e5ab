"""A whorl, grown as evenly spaced streamlines of a ridge direction field."""

from cmath import phase, rect
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from math import exp, pi, sin
from random import Random

from .svg import CENTRE, curve, document, dot, spline, unit

SEED = 3
SPACING = 11.5
STEP = 2.5
STEPS_PER_KNOT = 5
MAX_STEPS = 900
CORE = 262 + 232j
DELTAS = (146 + 368j, 392 + 396j)
DELTA_REACH = 80
TWIST = 0.11

Ridge = list[complex]


class Grid:
    """Ridge points in buckets, for finding neighbours quickly."""

    def __init__(self, ridges: list[Ridge]) -> None:
        self.cells: dict[tuple[int, int], list[tuple[int, int, complex]]]
        self.cells = defaultdict(list)
        for owner, ridge in enumerate(ridges):
            for index, point in enumerate(ridge):
                self.add(owner, index, point)

    @staticmethod
    def cell(point: complex) -> tuple[int, int]:
        return int(point.real / (1.3 * SPACING)), int(point.imag / (1.3 * SPACING))

    def add(self, owner: int, index: int, point: complex) -> None:
        self.cells[self.cell(point)].append((owner, index, point))

    def near(self, owner: int, index: int, point: complex, reach: float) -> Iterator[complex]:
        """Points within reach, except the adjoining stretch of the same ridge."""
        column, row = self.cell(point)
        for x in (column - 1, column, column + 1):
            for y in (row - 1, row, row + 1):
                for other_owner, other_index, other in self.cells[x, y]:
                    adjoining = other_owner == owner and abs(other_index - index) < 8
                    if not adjoining and abs(other - point) < reach:
                        yield other


def in_fingertip(point: complex, margin: float = 0) -> bool:
    """An egg shape, narrower at the tip and blunter at the joint."""
    offset = point - CENTRE
    y = offset.imag / (236 + margin)
    x = offset.real / ((180 + margin) * (1 + 0.08 * y))
    return bool(abs(x) ** 2.25 + abs(y) ** (2.6 if y > 0 else 2.1) < 1)


def flow(point: complex, heading: complex) -> complex:
    """Ridges turn a full turn round the core, and half a turn back round each delta."""
    offset = point - CORE
    whorl = phase(complex(offset.real, 0.72 * offset.imag)) + pi / 2
    turned = phase(offset) - sum(phase(point - delta) for delta in DELTAS) / 2
    # Towards the core and the tip, plain ovals take over: their ridges stay parallel.
    # Doubled angles blend properly, since a ridge has no forwards or backwards.
    weight = exp(-((max(0, DELTAS[0].imag - point.imag) / DELTA_REACH) ** 2))
    weight = 0.15 + 0.85 * weight
    weight *= 1 - exp(-((abs(offset) / 105) ** 4))
    angle = phase(rect(weight, 2 * turned) + rect(1 - weight, 2 * whorl)) / 2
    # A twist opens the ovals into a spiral; a ripple makes it look grown.
    angle += TWIST * 18 / (8 + abs(offset))
    angle += 0.03 * sin(point.real / 31 + 1) * sin(point.imag / 37)
    direction = rect(1, angle)
    return direction if dot(direction, heading) >= 0 else -direction


def grow(seed: complex, owner: int, grid: Grid, random: Random) -> Ridge:
    """Follow the field both ways until crowded out or off the fingertip."""
    halves = []
    for sign in (1, -1):
        point, heading = seed, sign * flow(seed, 1)
        half: Ridge = []
        margin = random.uniform(-4, 3)
        for count in range(1, MAX_STEPS):
            heading = flow(point + flow(point, heading) * STEP / 2, heading)
            point += heading * STEP
            crowded = any(grid.near(owner, sign * count, point, 0.66 * SPACING))
            if crowded or abs(point - CORE) < 5 or not in_fingertip(point, margin):
                break
            grid.add(owner, sign * count, point)
            half.append(point)
        halves.append(half)
    return [*reversed(halves[1]), seed, *halves[0]]


def fill_fingertip(random: Random) -> list[Ridge]:
    """Seed each ridge one spacing to the side of an earlier one."""
    grid = Grid([])
    ridges: list[Ridge] = []
    seeds = [CORE - 8j]
    for seed in seeds:  # The list grows as ridges are added.
        if not in_fingertip(seed, -4) or any(grid.near(-1, 0, seed, 0.86 * SPACING)):
            continue
        ridge = grow(seed, len(ridges), grid, random)
        if len(ridge) < 10:
            grid = Grid(ridges)  # Forget the stub's points.
            continue
        ridges.append(ridge)
        for point in ridge[::2]:
            side = 1j * SPACING * flow(point, 1)
            seeds += [point + side, point - side]
    return ridges


def splice(ridges: list[Ridge]) -> None:
    """Join ridges that stopped head to head: a row of such breaks looks like a scar."""
    while True:
        joins = []
        for (i, first), (j, second) in combinations(enumerate(ridges), 2):
            for a, b in product((first, first[::-1]), (second, second[::-1])):
                gap = b[0] - a[-1]
                is_ahead = abs(gap) < SPACING and dot(unit(a[-1] - a[-2]), unit(gap)) > 0.6
                if is_ahead and dot(a[-1] - a[-2], b[1] - b[0]) > 0:
                    joins.append((abs(gap), i, j, a[:-3], b[3:]))
        if not joins:
            return
        _, i, j, a, b = min(joins, key=lambda join: join[0])
        steps = round(abs(b[0] - a[-1]) / STEP)
        ridges[i] = a + [a[-1] + (b[0] - a[-1]) * k / steps for k in range(1, steps)] + b
        del ridges[j]


def relax(ridges: list[Ridge]) -> None:
    """Push neighbours apart, so that they part round an ending as real ridges do."""
    reach = 1.15 * SPACING
    for _ in range(44):
        grid = Grid(ridges)
        for owner, ridge in enumerate(ridges):
            moved = []
            for index, point in enumerate(ridge):
                push = sum(
                    unit(point - other) * (reach - abs(point - other))
                    for other in grid.near(owner, index, point, reach)
                )
                before, after = ridge[max(index - 1, 0)], ridge[min(index + 1, len(ridge) - 1)]
                normal = 1j * unit(after - before)
                bend = (before + after) / 2 - point
                # The outermost ridges have nothing to push back at them.
                strength = 0.018 if in_fingertip(point, -6) else 0.006
                moved.append(point + normal * dot(normal, strength * push + 0.6 * bend))
            ridge[:] = moved


def knots(ridge: Ridge) -> Ridge:
    pieces = max(2, round((len(ridge) - 1) / STEPS_PER_KNOT))
    return [ridge[round(i * (len(ridge) - 1) / pieces)] for i in range(pieces + 1)]


def add_forks(ridges: list[Ridge], random: Random) -> None:
    """Run some endings into a neighbour's knot, where the two then meet exactly."""
    forks: list[complex] = []
    for ridge in ridges:
        for _ in range(2):
            ridge.reverse()
            end, heading = ridge[-1], unit(ridge[-1] - ridge[-2])
            if len(ridge) < 6 or not in_fingertip(end, -24) or random.random() < 0.2:
                continue
            if any(abs(end - other) < 45 for other in [CORE, *forks]):
                continue
            targets = [
                knot
                for other in ridges
                if other is not ridge
                for knot in other[2:-2]
                if abs(knot - end) < 22 and dot(unit(knot - end), heading) > 0.7
            ]
            if targets:
                target = min(targets, key=lambda knot: abs(knot - end))
                # Ease the last free knot over, so the ridge curves in and does not hook.
                ridge[-1] += 0.5 * ((ridge[-2] + target) / 2 - end)
                ridge.append(target)
                forks.append(target)


def draw() -> str:
    random = Random(SEED)
    ridges = fill_fingertip(random)
    splice(ridges)
    relax(ridges)
    # The spiral's innermost curl is too tight for the knots to follow.
    ridges = [knots([p for p in ridge if abs(p - CORE) > 6]) for ridge in ridges]
    add_forks(ridges, random)
    return document([curve(spline(ridge)) for ridge in ridges])
