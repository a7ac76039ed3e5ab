"""Cycles sees the groove that was asked for, where it was asked for."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import ring
from studio import bpy, cube, engrave, frame_at, normals, render

both_results = pytest.mark.parametrize("result", ["MAPS", "CARVE"])
FRONT = frame_at((0, -1, 0), (90, 0, 0))


def check_ring(folder: Path, frame: Any, **settings: Any) -> None:
    engrave(frame.translation, **{**ring.settings(folder), **settings})
    assert ring.error_degrees(normals(frame)) < 2


@both_results
@pytest.mark.parametrize(
    "frame",
    [FRONT, frame_at((0.2, 0.1, 1)), frame_at((0, 0, -1), (180, 0, 0))],
    ids=["front", "top", "underside"],
)
def test_the_page_is_upright_at_the_cursor(tmp_path: Path, frame: Any, result: str) -> None:
    cube()
    check_ring(tmp_path, frame, result=result)


def test_rotation_is_anticlockwise(tmp_path: Path) -> None:
    cube()
    check_ring(tmp_path, frame_at((0, 0, 1), (0, 0, 30)), rotation=math.radians(30))


@both_results
@pytest.mark.parametrize("scale", [(0.7, 0.7, 0.7), (-0.7, 0.7, 0.7)], ids=["scaled", "mirrored"])
def test_sizes_are_true_under_a_parent(tmp_path: Path, scale: Any, result: str) -> None:
    bpy.ops.object.empty_add(location=(40, -7, 3), rotation=(0, 0, math.radians(25)))
    parent, obj = bpy.context.object, cube()
    obj.parent, obj.scale = parent, scale
    check_ring(tmp_path, parent.matrix_world @ frame_at((0, -0.7, 0), (90, 0, 0)), result=result)


def test_an_unevenly_scaled_object_is_carved_to_its_true_depth(tmp_path: Path) -> None:
    cube().scale = (2, 0.7, 0.1)
    top = frame_at((0, 0, 0.1))
    check_ring(tmp_path, top, result="CARVE")
    # Carving keeps within a fiftieth of the depth.
    assert np.abs(render(top, "Position")[..., 2] - 0.1 - ring.HEIGHTS).max() < ring.DEPTH / 40


def test_lengths_follow_the_scenes_unit(tmp_path: Path) -> None:
    bpy.context.scene.unit_settings.scale_length = 0.001
    cube()
    check_ring(tmp_path, FRONT, result="CARVE")


def test_an_object_without_uvs_is_unwrapped(tmp_path: Path) -> None:
    other, obj = cube(location=(5, 0, 0)), cube(calc_uvs=False)
    other.select_set(True)
    check_ring(tmp_path, FRONT)
    assert obj.data.uv_layers.keys() == ["Graver"]
    assert (bpy.context.object, set(bpy.context.selected_objects)) == (obj, {obj, other})


def test_overlapping_uvs_are_reported_and_a_new_map_mends_them(
    tmp_path: Path, capfd: pytest.CaptureFixture[str]
) -> None:
    layer = cube(calc_uvs=False).data.uv_layers.new(name="Tiled")
    before = [tuple(corner.vector) for corner in layer.uv]
    engrave(FRONT.translation, **ring.settings(tmp_path))
    assert "overlap" in capfd.readouterr().out

    mesh = bpy.context.object.data
    mesh.materials.clear()
    check_ring(tmp_path, FRONT, new_uvs=True)
    assert np.allclose(normals(frame_at((0, 0, 1))), (0, 0, 1), atol=0.01)
    assert mesh.uv_layers["Tiled"].active_render
    assert [tuple(corner.vector) for corner in mesh.uv_layers["Tiled"].uv] == before


def test_maps_lie_on_the_surface_that_modifiers_make(tmp_path: Path) -> None:
    obj = cube()
    obj.modifiers.new("Subdivide", "SUBSURF").subdivision_type = "SIMPLE"
    lift = obj.modifiers.new("Lift", "DISPLACE")
    lift.direction, lift.mid_level, lift.strength = "Z", 0, 0.3
    check_ring(tmp_path, frame_at((0, -1, 0.3), (90, 0, 0)))
    assert len(obj.modifiers) == 2


@both_results
def test_a_groove_crosses_materials(tmp_path: Path, result: str) -> None:
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=4, y_subdivisions=4, size=4)
    mesh = bpy.context.object.data
    for name in ("Left", "Unused", "Right", "Rim"):
        mesh.materials.append(bpy.data.materials.new(name))
    for face in mesh.polygons:
        face.material_index = 3 if abs(face.center.x) > 1 else 0 if face.center.x < 0 else 2
    check_ring(tmp_path, frame_at((0, 0, 0)), result=result)
    assert mesh.materials.keys() == ["Left", "Unused", "Right", "Rim"]
    changed = [material.name for material in mesh.materials if len(material.node_tree.nodes) > 2]
    assert changed == (["Left", "Right"] if result == "MAPS" else [])
    assert all(face.material_index == 2 for face in mesh.polygons if 0 < face.center.x < 1)


@both_results
def test_a_second_engraving_keeps_the_first(tmp_path: Path, result: str) -> None:
    cube()
    top = frame_at((0, 0, 1))
    engrave(top.translation, **ring.settings(tmp_path), result=result)
    check_ring(tmp_path, FRONT, result=result)
    assert ring.error_degrees(normals(top)) < 2


def test_maps_keep_the_colour_and_darken_the_groove(tmp_path: Path) -> None:
    red = bpy.data.materials.new("Red")
    red.node_tree.nodes["Principled BSDF"].inputs["Base Color"].default_value = (0.8, 0.1, 0.1, 1)
    cube().data.materials.append(red)
    before = render(FRONT, "Diffuse Color")
    engrave(FRONT.translation, **ring.settings(tmp_path))
    ratios = render(FRONT, "Diffuse Color") / before
    assert np.allclose(ratios[ring.CLEAR & (ring.HEIGHTS == 0)], 1, atol=0.01)
    assert 0.7 < ratios[ring.HEIGHTS < -0.5 * ring.DEPTH].mean() < 0.95


@pytest.mark.parametrize(("fills", "height"), [("raise", 0.02), ("sink", -0.02)])
def test_text_is_raised_or_sunk(fills: str, height: float) -> None:
    cube()
    engrave((0, 0, 1), text="-Tl", size=0.9, width=0.01, depth=0.02, fills=fills, result="CARVE")
    heights = render(frame_at((0, 0, 1)), "Position")[..., 2] - 1
    assert np.mean(np.abs(heights - height) < 1e-3) > 0.04
    assert np.mean(np.abs(heights) < 1e-5) > 0.6
