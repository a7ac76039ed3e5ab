"""Sets objects up, engraves them, and renders them with Cycles."""

import importlib
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The stubs make nearly every member optional, and a test should simply fail on one that is missing.
bpy: Any = importlib.import_module("bpy")
bmesh: Any = importlib.import_module("bmesh")
mathutils: Any = importlib.import_module("mathutils")

Floats = NDArray[np.float64]

MODULE = "bl_ext.user_default.graver"
PIXELS = 128


def clear() -> None:
    bpy.ops.wm.read_homefile(use_empty=True)


def engrave(cursor: Any, **settings: Any) -> None:
    scene = bpy.context.scene
    scene.cursor.location = cursor
    for name, value in {"map_size": 512, **settings}.items():
        setattr(scene.graver, name, value)
    is_undoable = True
    assert bpy.ops.object.graver_engrave("EXEC_DEFAULT", is_undoable) == {"FINISHED"}


def cube(**options: Any) -> Any:
    """Its sides are 2 long."""
    bpy.ops.mesh.primitive_cube_add(**options)
    return bpy.context.object


def render(frame: Any, output: str) -> Floats:
    """A pass of the unit square about the origin of `frame`, seen from its +Z. Row 0 is at the bottom."""
    scene = bpy.context.scene
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 1
    scene.camera.matrix_world = frame @ mathutils.Matrix.Translation((0, 0, 1))
    scene.render.engine, scene.render.resolution_x, scene.render.resolution_y = "CYCLES", PIXELS, PIXELS
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 1, False, 0.01
    scene.cycles.max_bounces = 0
    layer = bpy.context.view_layer
    layer.use_pass_normal = layer.use_pass_position = True
    layer.use_pass_diffuse_color = layer.use_pass_diffuse_direct = True

    tree = scene.compositing_node_group = bpy.data.node_groups.new("Pass", "CompositorNodeTree")
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    passes, result = tree.nodes.new("CompositorNodeRLayers"), tree.nodes.new("NodeGroupOutput")
    tree.links.new(passes.outputs[output], result.inputs[0])
    scene.render.image_settings.file_format, scene.render.image_settings.color_depth = "OPEN_EXR", "32"
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = str(Path(folder) / "pass.exr")
        bpy.ops.render.render(write_still=True)
        image = bpy.data.images.load(scene.render.filepath)
        pixels = np.array(image.pixels[:]).reshape(PIXELS, PIXELS, 4)[..., :3]
    bpy.data.images.remove(image)
    return pixels


def normals(frame: Any) -> Floats:
    """The shading normals that Cycles finds, in `frame`."""
    found: Floats = render(frame, "Normal") @ np.array(frame.to_3x3())
    return found


def frame_at(origin: Any, turn_degrees: tuple[float, float, float] = (0, 0, 0)) -> Any:
    return mathutils.Matrix.LocRotScale(origin, mathutils.Euler(np.radians(turn_degrees)), None)
