#!/usr/bin/env python3
"""Write the example drawings and models into assets/. Every run gives the same files."""

import sys
from pathlib import Path

sys.dont_write_bytecode = True  # Leave no __pycache__ in the source tree.

from artwork import (
    coin,
    cracked_glass,
    fingerprint,
    hull,
    inscription,
    leather,
    lettering,
    mug,
    panel_lines,
    rosette,
    star,
    vase,
)

FILES = {
    "rosette.svg": rosette.draw,
    "fingerprint.svg": fingerprint.draw,
    "cracked-glass.svg": cracked_glass.draw,
    "panel-lines.svg": panel_lines.draw,
    "lettering.svg": lettering.draw,
    "star.svg": star.draw,
    "coin.svg": coin.draw,
    "leather.svg": leather.draw,
    "hull.svg": hull.draw,
    "inscription.svg": inscription.draw,
    "mug.obj": mug.draw,
    "vase.obj": vase.draw,
}


def main() -> None:
    assets = Path(__file__).resolve().parent.parent / "assets"
    assets.mkdir(exist_ok=True)
    for name, draw in FILES.items():
        size = (assets / name).write_bytes(draw().encode())
        print(f"assets/{name}: {size} bytes")


if __name__ == "__main__":
    main()
