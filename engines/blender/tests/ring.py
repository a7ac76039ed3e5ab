"""A V-groove along a circle, in closed form, on a page of side 1 with y up.

The circle is off both axes by different amounts, so no mirror or turn of the page looks the same.
"""

from pathlib import Path
from typing import Any

import numpy as np
from studio import PIXELS, Floats

CENTRE, RADIUS, WIDTH, DEPTH = np.array([0.1, 0.04]), 0.24, 0.08, 0.04
SVG = """<svg xmlns="http://www.w3.org/2000/svg" width="1000mm" height="1000mm" viewBox="0 0 100 100">
<circle cx="60" cy="46" r="24" fill="none" stroke="black"/></svg>"""

_steps = (np.arange(PIXELS) + 0.5) / PIXELS - 0.5
_offsets = np.stack(np.meshgrid(_steps, _steps), axis=-1) - CENTRE
_radii = np.linalg.norm(_offsets, axis=-1)
_distances = np.abs(_radii - RADIUS)
_slopes = (np.sign(_radii - RADIUS) * (_distances < WIDTH) * DEPTH / WIDTH / _radii)[..., None] * _offsets
_tilted = np.dstack([-_slopes, np.ones_like(_radii)])

HEIGHTS: Floats = DEPTH * np.minimum(_distances / WIDTH - 1, 0)
NORMALS: Floats = _tilted / np.linalg.norm(_tilted, axis=-1, keepdims=True)
# A map blurs a crease over a texel or two.
CLEAR = np.minimum(_distances, np.abs(_distances - WIDTH)) > 0.015


def drawing(folder: Path) -> Path:
    path = folder / "ring.svg"
    path.write_text(SVG)
    return path


def settings(folder: Path) -> dict[str, Any]:
    return {"source": "DRAWING", "drawing": str(drawing(folder)), "size": 1, "width": WIDTH, "depth": DEPTH}


def error_degrees(normals: Floats, expected: Floats = NORMALS) -> float:
    """What 99% of the pixels that are clear of creases stay within."""
    cosines = np.sum(normals * expected, axis=-1)[CLEAR]
    return float(np.percentile(np.degrees(np.arccos(np.clip(cosines, -1, 1))), 99))
