"""GRAVER in bracketed serif capitals, as a nameplate with a border.

Each outline is free of overlaps and counters wind against it, so the letters
look the same under either fill rule.
"""

import re

from .svg import CENTRE, command, document, path

# Capitals are 120 high, with stems of 18 and hairlines of 9. Round and pointed
# forms overshoot a little, or they would look too small.
GLYPHS = {
    "G": """M103 7 L105 37 L101 37 C95 18 83 7 64 7 C36 7 20 28 20 59
        C20 92 37 113 65 113 C76 113 84 111 90 107 L90 86 C90 75 87 73 74 72
        L74 68 L120 68 L120 72 C110 73 108 75 108 86 L108 111
        C95 118 80 122 63 122 C25 122 0 98 0 61 C0 23 27 -2 64 -2
        C79 -2 92 2 103 7 Z""",
    "R": """M0 0 L52 0 C80 0 94 12 94 31 C94 47 84 57 69 62 L93 98
        C101 110 106 115 116 116 L116 120 L86 120 L50 66 L32 66 L32 102
        C32 113 35 115 46 116 L46 120 L0 120 L0 116 C11 115 14 113 14 102
        L14 18 C14 7 11 5 0 4 Z
        M32 9 L32 57 L47 57 C66 57 75 48 75 33 C75 17 66 9 48 9 Z""",
    "A": """M65 -4 L107 101 C111 111 114 115 124 116 L124 120 L78 120 L78 116
        C88 115 91.6 111 88 102 L80 82 L35 82 L27 102 C23.4 111 27 115 39 116
        L39 120 L0 120 L0 116 C10 115 13.4 111 17.4 101 L57 2 Z
        M57.5 25.75 L38.6 73 L76.4 73 Z""",
    "V": """M0 0 L46 0 L46 4 C36 5 32.4 9 36 18 L66.5 94.25 L97 18
        C100.6 9 97 5 85 4 L85 0 L124 0 L124 4 C114 5 110.6 9 106.6 19
        L65 123 L58.6 123 L17 19 C13 9 10 5 0 4 Z""",
    "E": """M0 0 L86 0 L88 30 L84 30 C80 14 74 9 58 9 L32 9 L32 54 L52 54
        C62 54 65 50 67 40 L71 40 L71 77 L67 77 C65 67 62 63 52 63 L32 63
        L32 103 Q32 111 40 111 L60 111 C76 111 83 104 90 87 L94 87 L90 120
        L0 120 L0 116 C11 115 14 113 14 102 L14 18 C14 7 11 5 0 4 Z""",
    "B": """M0 0 L50 0 C76 0 89 11 89 28 C89 42 80 52 66 56 C85 59 96 70 96 87
        C96 108 80 120 52 120 L0 120 L0 116 C11 115 14 113 14 102 L14 18
        C14 7 11 5 0 4 Z M32 9 L32 53 L46 53 C62 53 70 45 70 30 C70 16 62 9 46 9 Z
        M32 62 L32 103 Q32 111 40 111 L50 111 C68 111 77 102 77 87
        C77 70 67 62 48 62 Z""",
    "I": """M0 0 L46 0 L46 4 C35 5 32 7 32 18 L32 102 C32 113 35 115 46 116
        L46 120 L0 120 L0 116 C11 115 14 113 14 102 L14 18 C14 7 11 5 0 4 Z""",
    "L": """M0 0 L46 0 L46 4 C35 5 32 7 32 18 L32 103 Q32 111 40 111 L56 111
        C72 111 79 104 86 87 L90 87 L86 120 L0 120 L0 116 C11 115 14 113 14 102
        L14 18 C14 7 11 5 0 4 Z""",
    "N": """M0 0 L32 0 L99 87 L99 22 C99 8 96 5 84 4 L84 0 L123 0 L123 4
        C111 5 108 8 108 22 L108 123 L103 123 L25 21 L25 98 C25 112 28 115 40 116
        L40 120 L1 120 L1 116 C13 115 16 112 16 98 L16 13 C11 7 8 5 0 4 Z""",
    "O": """M61 -2 C97 -2 122 24 122 60 C122 96 97 122 61 122 C25 122 0 96 0 60
        C0 24 25 -2 61 -2 Z M60 7 C35 7 20 28 20 58 C20 90 36 113 62 113
        C87 113 102 92 102 62 C102 30 86 7 60 7 Z""",
    "S": """M74 6 L76 34 L72 34 C67 16 58 7 42 7 C27 7 18 15 18 27 C18 40 29 44 46 50
        C68 58 82 68 82 87 C82 109 65 122 41 122 C27 122 13 118 3 113 L0 83 L4 83
        C9 102 22 113 41 113 C57 113 66 104 66 92 C66 79 55 75 37 68
        C17 61 3 51 3 32 C3 11 19 -2 42 -2 C55 -2 66 1 74 6 Z""",
    "T": """M2 0 L102 0 L104 32 L100 32 C96 15 90 9 74 9 L61 9 L61 102
        C61 113 64 115 76 116 L76 120 L28 120 L28 116 C40 115 43 113 43 102 L43 9
        L30 9 C14 9 8 15 4 32 L0 32 Z""",
}
# Placed by their shapes and not their widths, to even out the space between.
LAYOUT = (
    ("G", 63 + 88j), ("R", 198 + 88j), ("A", 323 + 88j),
    ("V", 72 + 304j), ("E", 211 + 304j), ("R", 325 + 304j),
)  # fmt: skip

SPARK = "M0 -19 Q5 -5 19 0 Q5 5 0 19 Q-5 5 -19 0 Q-5 -5 0 -19 Z"
SWELLED_RULE = """M30 0 C42 -2 46 -7 58 -7 C80 -7 120 -2 186 0
    C120 2 80 7 58 7 C46 7 42 2 30 0 Z"""
# Borders about the page's centre. The inner one has scooped corners.
OUTER_BORDER = "M-240 -240 L240 -240 L240 240 L-240 240 Z"
INNER_BORDER = """M-188 -222 L188 -222 C188 -203.2 203.2 -188 222 -188 L222 188
    C203.2 188 188 203.2 188 222 L-188 222 C-188 203.2 -203.2 188 -222 188
    L-222 -188 C-203.2 -188 -188 -203.2 -188 -222 Z"""


def place(outline: str, origin: complex, scale: float = 1) -> str:
    """Move and scale path data, so that the file needs no transforms."""
    data = ""
    for letter, arguments in re.findall(r"([MLQCZ])([^MLQCZ]*)", outline):
        values = [float(value) for value in arguments.split()]
        points = map(complex, values[::2], values[1::2])
        data += command(letter, *(origin + scale * point for point in points))
    return path(data)


def draw() -> str:
    return document(
        strokes=[place(OUTER_BORDER, CENTRE), place(INNER_BORDER, CENTRE)],
        fills=[
            *(place(GLYPHS[letter], origin) for letter, origin in LAYOUT),
            place(SPARK, CENTRE),
            place(SWELLED_RULE, CENTRE),
            place(SWELLED_RULE, CENTRE, scale=-1),
        ],
    )
