"""Graver's own exports, opened as an artist would open them."""

import os
import subprocess
from pathlib import Path

import numpy as np
import ring
from studio import bpy, frame_at, mathutils, normals, render

ABOVE = frame_at((0, 0, 0))


def graver(subcommand: str, folder: Path, *flags: str) -> None:
    cut = [f"--width={ring.WIDTH}m", f"--depth={ring.DEPTH}m", "--material=stone", "--size=512"]
    subprocess.run([os.environ["GRAVER"], subcommand, ring.drawing(folder), *cut, *flags], check=True)


def check_light(frame: object) -> None:
    """A sun at the page's top right lights the ring as Lambert's law says."""
    to_sun = mathutils.Vector((1, 2, 4)).normalized()
    bpy.ops.object.light_add(type="SUN")
    sun = bpy.context.object
    sun.matrix_world = frame @ to_sun.to_track_quat("Z", "Y").to_matrix().to_4x4()
    sun.data.energy, sun.data.angle = np.pi, 0
    for material in bpy.data.materials:
        material.cycles.use_bump_map_correction = False
    errors = render(frame, "Diffuse Direct")[..., 0] - ring.NORMALS @ np.array(to_sun)
    assert np.percentile(np.abs(errors[ring.CLEAR]), 99) < 0.02


def open_preset(folder: Path) -> None:
    """Node Wrangler's Principled Texture Setup wires the maps into a plane's material."""
    maps = folder / "maps"
    graver("bake", folder, "--preset=blender", "--device=cpu", f"--output={maps}/")
    bpy.ops.mesh.primitive_plane_add(size=1)
    material = bpy.data.materials.new("Preset")
    bpy.context.object.data.materials.append(material)
    tree = material.node_tree
    tree.nodes.active = tree.nodes["Principled BSDF"]
    tree.nodes.active.select = True
    bpy.ops.preferences.addon_enable(module="node_wrangler")
    window = bpy.context.window_manager.windows[0]
    area = window.screen.areas[0]
    area.type, area.ui_type = "NODE_EDITOR", "ShaderNodeTree"
    area.spaces.active.node_tree = tree
    files = [{"name": path.name} for path in maps.iterdir()]
    with bpy.context.temp_override(window=window, area=area):
        bpy.ops.node.nw_add_textures_for_principled(directory=f"{maps}/", files=files)
    assert len(bpy.data.images) == len(files) == 6


def test_the_presets_normal_map_catches_the_light(tmp_path: Path) -> None:
    open_preset(tmp_path)
    assert ring.error_degrees(normals(ABOVE)) < 1
    check_light(ABOVE)


def test_the_presets_height_map_displaces_to_the_depth(tmp_path: Path) -> None:
    open_preset(tmp_path)
    material = bpy.data.materials["Preset"]
    material.displacement_method = "DISPLACEMENT"
    material.node_tree.nodes["Displacement"].inputs["Scale"].default_value = 2 * ring.DEPTH
    fine = bpy.context.object.modifiers.new("Fine", "SUBSURF")
    fine.subdivision_type, fine.render_levels = "SIMPLE", 8
    errors = render(ABOVE, "Position")[..., 2] - ring.HEIGHTS
    assert np.abs(errors[ring.CLEAR]).max() < ring.DEPTH / 100


def test_an_exported_model_catches_the_light(tmp_path: Path) -> None:
    path = tmp_path / "ring.glb"
    graver("export", tmp_path, f"--output={path}")
    bpy.ops.import_scene.gltf(filepath=str(path))
    # glTF's front is Blender's -Y.
    front = frame_at((0, 0, 0), (90, 0, 0))
    assert ring.error_degrees(normals(front)) < 1
    check_light(front)
