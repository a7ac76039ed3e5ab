"""A tablet with a line of Hippocrates, between two flourishes."""

from cmath import rect

from .lettering import GLYPHS, INNER_BORDER, OUTER_BORDER, SPARK, place
from .svg import CENTRE, curve, layers, trace

# Each letter's advance to the next. The last of a word is its own width.
WORDS = (
    (("A", 132), ("R", 124), ("S", 82)),
    (("L", 96), ("O", 132), ("N", 131), ("G", 122), ("A", 124)),
    (("V", 132), ("I", 58), ("T", 94), ("A", 124)),
    (("B", 108), ("R", 124), ("E", 96), ("V", 132), ("I", 60), ("S", 82)),
)
SCALE = 0.53
TOPS = (82, 162, 286, 366)


def word(letters: tuple[tuple[str, int], ...], top: float) -> list[str]:
    left = CENTRE.real - SCALE * sum(advance for _, advance in letters) / 2
    placed = []
    for letter, advance in letters:
        placed.append(place(GLYPHS[letter], complex(left, top), SCALE))
        left += SCALE * advance
    return placed


def flourish(side: int, flip: int) -> str:
    def point(t: float) -> complex:
        at = 20 + 150 * t + 9j * flip * (1 - 0.45 * t) * rect(1, 9.4 * t).imag
        return CENTRE + complex(side * at.real, at.imag)

    return curve(trace(point, 12))


def draw() -> str:
    letters = [letter for letters, top in zip(WORDS, TOPS) for letter in word(letters, top)]
    return layers(
        strokes={
            "border": [place(INNER_BORDER, CENTRE)],
            "moulding": [place(OUTER_BORDER, CENTRE)],
            "flourishes": [flourish(side, flip) for side in (1, -1) for flip in (1, -1)],
        },
        fills={"letters": [*letters, place(SPARK, CENTRE, 0.75)]},
    )
