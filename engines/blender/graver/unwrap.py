"""Finds a UV map to bake into, or makes one that shows each face once."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from .command import Refusal
from .surface import Floats, floats

MAX_UV_MAPS = 8
# Between islands, as a share of the map's side.
MARGIN = 0.004


@contextmanager
def uv_map(context: bpy.types.Context, mesh: bpy.types.Mesh, wants_new: bool) -> Iterator[str]:
    """The name of the map that renders, or of a new one, which is removed again on failure."""
    own = next((layer.name for layer in mesh.uv_layers if layer.active_render), None)
    if own and not wants_new:
        yield own
        return
    if len(mesh.uv_layers) >= MAX_UV_MAPS:
        raise Refusal("The mesh has no room for another UV map; remove one, or turn off New UV Map")
    uvs = unwrapped(context, mesh)
    layer = mesh.uv_layers.new(name="Graver", do_init=False)
    layer.uv.foreach_set("vector", uvs.ravel())
    name = layer.name
    mesh.update()
    try:
        yield name
    except BaseException:
        mesh.uv_layers.remove(mesh.uv_layers[name])
        raise


def unwrapped(context: bpy.types.Context, mesh: bpy.types.Mesh) -> Floats:
    """A UV for each corner. It works on a copy, so the mesh's selection and hidden faces stay as they are."""
    # Blender unwraps only in Edit Mode, which takes in every selected object.
    view_layer, active, selected = context.view_layer, context.active_object, context.selected_objects
    assert view_layer and context.scene
    bare = bpy.data.meshes.new("Graver")
    bare.from_pydata(
        floats(mesh.vertices, "co", 3).tolist(), [], [list(face.vertices) for face in mesh.polygons]
    )
    stand_in = bpy.data.objects.new("Graver", bare)
    try:
        context.scene.collection.objects.link(stand_in)
        for obj in selected:
            obj.select_set(False)
        view_layer.objects.active = stand_in
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.uv.smart_project(island_margin=MARGIN, margin_method="FRACTION", correct_aspect=False)
        bpy.ops.object.mode_set(mode="OBJECT")
        return floats(bare.uv_layers[0].uv, "vector", 2)
    finally:
        bpy.data.meshes.remove(bare)
        for obj in selected:
            obj.select_set(True)
        view_layer.objects.active = active
