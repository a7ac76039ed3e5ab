"""The add-on, copied into a project outside the checkout, against `graver bake` and closed forms."""

import math
import os
import re
import shutil
import struct
import subprocess
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from studio import Picture, Studio, View, opened, read_png

PACKAGE = Path(__file__).parents[1]
BADGE, LAYERS = (PACKAGE.parent / "drawings" / name for name in ["badge.svg", "layers.toml"])
CUT = "--width 3 --depth 2 --fills raise --grid 96"
# Each map's input, cut and format.
MAPS = {
    "first.gvm": (BADGE, CUT, 1),
    "second.gvm": (BADGE, CUT, 2),
    "layers.gvm": (LAYERS, "--grid 96", 2),
}
# A 64th of the page, with the crossing in it.
CLOSE = (39.25, 29.5, 40.8125, 30.75)
BUMP = "--width 3 --depth 1.5 --grid 96"
PRESET = "--preset godot --material plastic --darkening 0 --size 100 --device cpu"


def graver(folder: Path, command: str, source: Path, flags: str) -> None:
    subprocess.run([os.environ["GRAVER"], command, source, *flags.split()], cwd=folder, check=True)


@pytest.fixture(scope="module")
def project(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("godot") / "project"
    shutil.copytree(PACKAGE / "tests/project", folder)
    shutil.copytree(PACKAGE / "addons", folder / "addons")
    for name, (source, cut, version) in MAPS.items():
        graver(folder, "encode", source, f"{cut} --format {version} -o {name}")
    graver(folder, "encode", BADGE, f"{BUMP} --format 2 --fills raise -o bump.gvm")
    for fills in ["sink", "raise"]:
        graver(folder, "bake", BADGE, f"{BUMP} --fills {fills} {PRESET} -o {fills}/")
    whole = (folder / "layers.gvm").read_bytes()
    (folder / "short.gvm").write_bytes(whole[:-100])
    (folder / "corrupt.gvm").write_bytes(whole[:999] + b"??" + whole[1001:])
    (folder / "newer.gvm").write_bytes(whole[:8] + b"\3" + whole[9:])
    (folder / "empty.gvm").write_bytes(b"")
    # The first step carries on to itself, under a checksum that is right.
    looped = bytearray(whole)
    struct.pack_into("<2f", looped, whole.index(b"PROF") + 16 + 16 * 1024 + 4, 2, 0)
    struct.pack_into("<I", looped, 12, zlib.crc32(looped[16:]))
    (folder / "looped.gvm").write_bytes(looped)
    return folder


@pytest.fixture(scope="module")
def running(project: Path) -> Iterator[Studio]:
    with opened(project) as studio:
        yield studio


@pytest.fixture
def studio(running: Studio) -> Iterator[Studio]:
    yield running
    errors, running.errors = running.errors, []
    assert not errors


def baked(project: Path, source: Path, flags: str, view: View) -> Picture:
    region = ",".join(map(str, view.region))
    graver(project, "bake", source, f"{flags} --size {view.size} --region {region} --device cpu -o truth.png")
    return read_png((project / "truth.png").read_bytes())


def share_within(degrees: float, found: Picture, truth: Picture) -> float:
    one, other = (2 * stored - 1 for stored in (found, truth))
    cosines = (one * other).sum(-1) / np.linalg.norm(one, axis=-1) / np.linalg.norm(other, axis=-1)
    return float(np.mean(cosines >= math.cos(math.radians(degrees))))


@pytest.mark.parametrize("zoom", [1, 64])
@pytest.mark.parametrize("name", MAPS)
def test_normals_are_those_of_a_bake_on_mirrored_uvs_too(studio: Studio, project: Path, name: str, zoom: int) -> None:
    view = View(map=name, region=CLOSE) if zoom > 1 else View(map=name)
    truth = baked(project, *MAPS[name][:2], view)
    mirrored = studio.draw(replace(view, is_mirrored=True))
    unmirrored = mirrored[:, ::-1] * [-1, 1, 1] + [1, 0, 0]
    share = min(share_within(1, found, truth) for found in (studio.draw(view), unmirrored))
    print(f"{name} at {zoom}x: {share:.2%} within 1 degree")
    assert share > 0.99
    assert share_within(1, mirrored, truth) < 0.9


@pytest.mark.parametrize("name", ["second.gvm", "layers.gvm"])
def test_distant_pixels_are_those_of_a_bake(studio: Studio, project: Path, name: str) -> None:
    view = View(map=name, size=10)
    found, truth = studio.draw(view), baked(project, *MAPS[name][:2], view)
    assert share_within(1, found, truth) > 0.95
    assert share_within(1, found[::-1], truth) < 0.8


def test_parallax_shows_what_a_slanted_ray_meets(studio: Studio, project: Path) -> None:
    view = View(map="second.gvm", region=(30, 22, 50, 38), tilt=math.pi / 4)
    seen = studio.draw(view)
    # A bake's rays are lines, so it differs along each edge.
    assert share_within(1, seen, baked(project, BADGE, f"{CUT} --seen-from 0,-1,1", view)) > 0.93
    assert share_within(1, seen, baked(project, BADGE, CUT, view)) < 0.88


def test_a_saved_material_is_small_and_looks_the_same(studio: Studio) -> None:
    view = View(map="second.gvm", shows="light")
    assert np.array_equal(studio.draw(replace(view, is_saved=True)), studio.draw(view))
    assert int(re.findall(r"saved (\d+) bytes", "".join(studio.prints))[0]) < 3000


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("short", "bytes instead of"),
        ("corrupt", "checksum is wrong"),
        ("newer", "version 3"),
        ("empty", "not a feature map"),
        ("looped", "layers do not add up"),
    ],
)
def test_a_bad_map_is_reported_and_leaves_the_baked_material(studio: Studio, name: str, cause: str) -> None:
    view = View(preset="sink/badge", shows="light")
    assert np.array_equal(studio.draw(replace(view, map=f"{name}.gvm")), studio.draw(view))
    assert re.search(f"Graver cannot read res://{name}.gvm: .*{cause}", studio.errors[0])
    studio.errors.clear()


@pytest.mark.parametrize("maps", [View(preset="sink/badge"), View(map="bump.gvm")])
def test_a_groove_is_lit_on_the_wall_that_faces_the_light(studio: Studio, maps: View) -> None:
    # At x = 78, the circle's groove has its upper wall, its lower wall and then level ground.
    stored = studio.draw(replace(maps, size=100, shows="light"))[[7, 10, 18], 78, 0]
    upper, lower, level = ((stored + 0.055) / 1.055) ** 2.4
    # Lambert's law for slopes of 1/2 under a light at 45 degrees.
    assert (upper / level, lower / level) == pytest.approx((0.5 / math.sqrt(1.25), 1.5 / math.sqrt(1.25)), abs=0.07)


@pytest.mark.parametrize(("fills", "depths"), [("sink", (0, 1.5)), ("raise", (1.5, 0))])
def test_the_presets_top_lies_on_the_mesh(studio: Studio, fills: str, depths: tuple[float, float]) -> None:
    # The manual's scale, 200 x the height range / the page's side, made 8 times larger to be measured.
    view = View(preset=f"{fills}/badge", size=100, shows="rows", tilt=math.pi / 4)
    rows = [80 * studio.draw(replace(view, heightmap_scale=scale))[..., 0] for scale in (0, 8 * 200 * 1.5 / 80)]
    # Godot moves a point by its depth times the sine of the view's angle. These are level ground and the area.
    found = (rows[0] - rows[1])[[62, 62], [92, 50]] / (8 * math.sin(view.tilt))
    assert tuple(found) == pytest.approx(depths, abs=0.1)
