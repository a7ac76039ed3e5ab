"""What the artist had is still there afterwards."""

import sys
from pathlib import Path
from typing import Any
from unittest.mock import Mock

import numpy as np
import pytest
import ring
from studio import MODULE, bmesh, bpy, cube, engrave, frame_at, normals

TOP = (0, 0, 1)


def state() -> list[Any]:
    """All that engraving may change."""
    meshes = [
        (
            mesh.name,
            [tuple(vertex.co) for vertex in mesh.vertices],
            mesh.uv_layers.keys(),
            mesh.materials.keys(),
        )
        for mesh in bpy.data.meshes
    ]
    materials = [(material.name, material.node_tree.nodes.keys()) for material in bpy.data.materials]
    return [
        meshes,
        materials,
        bpy.data.images.keys(),
        [(obj.name, obj.data.name) for obj in bpy.data.objects],
    ]


def test_carving_keeps_quads_and_all_attributes(tmp_path: Path) -> None:
    obj = cube()
    mesh = obj.data
    second = mesh.uv_layers.new(name="Second")
    for loop in mesh.loops:
        second.uv[loop.index].vector = mesh.vertices[loop.vertex_index].co.xy
    group = obj.vertex_groups.new(name="Right")
    for vertex in mesh.vertices:
        group.add([vertex.index], (vertex.co.x + 1) / 2, "REPLACE")
    for edge in mesh.edges:
        edge.use_seam = True
    obj.shape_key_add(name="Basis")
    wide = obj.shape_key_add(name="Wide")
    wide.value = 0
    for point in wide.data:
        point.co.x *= 2
    engrave(TOP, **ring.settings(tmp_path), result="CARVE")

    assert obj.data == mesh and not mesh.validate()
    assert sum(len(face.vertices) == 4 for face in mesh.polygons) == 5
    places = np.array([vertex.co for vertex in mesh.vertices])
    assert places[places[:, 2] > 0, 2].min() == pytest.approx(1 - ring.DEPTH, abs=1e-3)
    uvs = [corner.vector for corner in mesh.uv_layers["Second"].uv]
    assert np.allclose(uvs, places[[loop.vertex_index for loop in mesh.loops], :2], atol=1e-4)
    assert np.allclose(
        [vertex.groups[0].weight for vertex in mesh.vertices], (places[:, 0] + 1) / 2, atol=1e-4
    )
    for name, scale in [("Basis", (1, 1, 1)), ("Wide", (2, 1, 1))]:
        shape = [point.co for point in mesh.shape_keys.key_blocks[name].data]
        assert np.allclose(shape, places * scale, atol=1e-4)
    assert sum(edge.use_seam for edge in mesh.edges) == 12


@pytest.mark.parametrize("scale_x", [1, -1])
def test_a_cut_over_edges_leaves_the_mesh_closed_and_its_seams_whole(tmp_path: Path, scale_x: int) -> None:
    obj = cube()
    obj.scale.x, mesh = scale_x, obj.data
    for edge in mesh.edges:
        edge.use_seam = True
    engrave((0, -0.95, 1), **ring.settings(tmp_path), result="CARVE")
    edit = bmesh.new()
    edit.from_mesh(mesh)
    assert all(edge.is_contiguous for edge in edit.edges)
    assert len(edit.verts) - len(edit.edges) + len(edit.faces) == 2
    seam_ends = [sum(edge.seam for edge in vert.link_edges) for vert in edit.verts]
    assert (seam_ends.count(1), seam_ends.count(3)) == (0, 8) and seam_ends.count(2) > 4


def test_carving_keeps_smooth_shading(tmp_path: Path) -> None:
    bpy.ops.mesh.primitive_uv_sphere_add()
    bpy.ops.object.shade_smooth()
    before = normals(frame_at((0, -1, 0), (90, 0, 0)))
    engrave((0, -1, 0), **ring.settings(tmp_path), result="CARVE")
    changes = np.linalg.norm(normals(frame_at((0, -1, 0), (90, 0, 0))) - before, axis=-1)
    assert np.percentile(changes[ring.CLEAR & (ring.HEIGHTS == 0)], 99) < np.radians(1)
    assert np.median(changes[ring.HEIGHTS < 0]) > np.radians(20)


@pytest.mark.parametrize("result", ["MAPS", "CARVE"])
@pytest.mark.parametrize("shares_mesh", [True, False])
def test_other_users_of_the_mesh_or_material_are_left_alone(
    tmp_path: Path, result: str, shares_mesh: bool
) -> None:
    other, obj = cube(location=(5, 0, 0)), cube()
    other.data.materials.append(bpy.data.materials.new("Shared"))
    obj.data = other.data if shares_mesh else other.data.copy()
    engrave(TOP, **ring.settings(tmp_path), result=result)
    assert ring.error_degrees(normals(frame_at(TOP))) < 2
    assert np.allclose(normals(frame_at((5, 0, 1))), (0, 0, 1), atol=1e-4)


@pytest.mark.parametrize("result", ["MAPS", "CARVE"])
def test_one_undo_restores_everything(result: str) -> None:
    cube(calc_uvs=False)
    bpy.ops.ed.undo_push(message="Start")
    before = state()
    engrave(TOP, result=result, map_size=128)
    after = state()
    bpy.ops.ed.undo()
    assert state() == before != after
    bpy.ops.ed.redo()
    assert state() == after


def test_maps_are_saved_in_the_file_and_paths_may_start_from_it(tmp_path: Path) -> None:
    cube()
    path = str(tmp_path / "saved.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    engrave(TOP, **{**ring.settings(tmp_path), "drawing": "//ring.svg"})
    bpy.ops.wm.save_mainfile()
    bpy.ops.wm.open_mainfile(filepath=path)
    assert ring.error_degrees(normals(frame_at(TOP))) < 2


def check_refused(message: str, **settings: Any) -> None:
    before = state()
    with pytest.raises(RuntimeError, match=message) as raised:
        engrave(TOP, **settings)
    assert "Traceback" not in str(raised.value)
    assert state() == before


@pytest.mark.parametrize("result", ["MAPS", "CARVE"])
@pytest.mark.parametrize("is_shared", [True, False])
def test_gravers_errors_are_shown_and_change_nothing(tmp_path: Path, result: str, is_shared: bool) -> None:
    obj = cube(calc_uvs=False)
    if is_shared:
        obj.copy()
    (tmp_path / "cut.svg").write_text(ring.SVG[:60])
    check_refused("nothing to draw", text=" ", result=result)
    check_refused("No Such Font", text="a", font="No Such Font")
    check_refused("Choose a drawing", source="DRAWING")
    check_refused("Cannot read .*cut.svg", drawing=str(tmp_path / "cut.svg"))
    check_refused("Cannot read .*gone.svg", drawing=str(tmp_path / "gone.svg"))


def test_a_missing_program_is_named(tmp_path: Path) -> None:
    cube()
    bpy.context.preferences.addons[MODULE].preferences.program = str(tmp_path / "nothing")
    check_refused("no program .*nothing; choose it in .* preferences")


def test_what_would_come_out_wrong_is_refused() -> None:
    obj = cube()
    check_refused("cannot lie on .* check Size", size=1e-4)
    check_refused("covers no pixel", size=3e-3, map_size=64)
    obj.scale = (1, 1, 0.2)
    check_refused("scaled unevenly", size=0)
    obj.scale = (1, 1, 0)
    check_refused("scale of zero")
    obj.scale = (1, 1, 1)
    glow = bpy.data.materials.new("Glow")
    glow.node_tree.nodes.remove(glow.node_tree.nodes["Principled BSDF"])
    obj.data.materials.append(glow)
    check_refused("Glow has no shader with a Normal input")
    obj.modifiers.new("Smooth", "SUBSURF")
    check_refused("Modifiers or shape keys change this mesh", result="CARVE")
    bpy.ops.object.mode_set(mode="EDIT")
    check_refused("Select a mesh in Object Mode")


def test_the_panel_shows_every_setting() -> None:
    panel, settings = Mock(), bpy.context.scene.graver
    for settings.source, settings.result in [("TEXT", "MAPS"), ("DRAWING", "CARVE")]:
        sys.modules[MODULE].VIEW3D_PT_graver.draw(panel, bpy.context)
    shown = {call.args[1] for call in panel.layout.column().prop.call_args_list}
    assert shown == set(settings.bl_rna.properties.keys()) - {"name", "rna_type"}
