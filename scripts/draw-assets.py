#!/usr/bin/env python3
"""Write the example drawings into assets/. Every run gives the same files."""

import sys
from pathlib import Path

sys.dont_write_bytecode = True  # Leave no __pycache__ in the source tree.

from artwork import cracked_glass, fingerprint, lettering, panel_lines, rosette, star

DRAWINGS = {
    "rosette": rosette.draw,
    "fingerprint": fingerprint.draw,
    "cracked-glass": cracked_glass.draw,
    "panel-lines": panel_lines.draw,
    "lettering": lettering.draw,
    "star": star.draw,
}


def main() -> None:
    assets = Path(__file__).resolve().parent.parent / "assets"
    assets.mkdir(exist_ok=True)
    for name, draw in DRAWINGS.items():
        size = (assets / f"{name}.svg").write_bytes(draw().encode())
        print(f"assets/{name}.svg: {size} bytes")


if __name__ == "__main__":
    main()
