"""The operator."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, cast

import bpy

from .carve import carve
from .command import Command, Refusal, engraving_flags
from .maps import bake_maps, is_shared
from .settings import chosen_program, scene_settings
from .surface import Surface
from .unwrap import uv_map

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import OperatorReturnItems


class OBJECT_OT_graver_engrave(bpy.types.Operator):
    """Engrave the active object where it is nearest to the 3D cursor"""

    bl_idname = "object.graver_engrave"
    bl_label = "Engrave at Cursor"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        obj = context.active_object
        if obj is None or obj.type != "MESH" or obj.mode != "OBJECT":
            cls.poll_message_set("Select a mesh in Object Mode")
        elif obj.library or obj.override_library:
            cls.poll_message_set("Make the linked object local first")
        else:
            return True
        return False

    def execute(self, context: bpy.types.Context) -> set["OperatorReturnItems"]:
        try:
            with tempfile.TemporaryDirectory(prefix="graver-") as folder:
                warnings = engrave(context, Path(folder))
        except (Refusal, OSError) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        for warning in warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


def engrave(context: bpy.types.Context, folder: Path) -> list[str]:
    """Returns graver's warnings."""
    obj, scene, settings = context.active_object, context.scene, scene_settings(context)
    assert obj and scene
    units = scene.unit_settings
    mm_per_unit = 1000 * (1 if units.system == "NONE" else units.scale_length)
    command = Command(chosen_program(context), engraving_flags(settings, mm_per_unit), folder)
    with own_mesh(obj) as mesh:
        if settings.result == "CARVE":
            carve(mesh, Surface.of(obj, context, mm_per_unit), command)
        else:
            with uv_map(context, mesh, settings.new_uvs) as name:
                bake_maps(obj, Surface.of(obj, context, mm_per_unit), name, settings.map_size, command)
    return command.warnings


@contextmanager
def own_mesh(obj: bpy.types.Object) -> Iterator[bpy.types.Mesh]:
    """The object's mesh. If others use it, the object gets a copy, and the original back on failure."""
    original = cast(bpy.types.Mesh, obj.data)
    if not original.polygons:
        raise Refusal(f"{obj.name} has no faces of its own; add some, or apply its modifiers")
    if not is_shared(original):
        yield original
        return
    obj.data = copy = original.copy()
    try:
        yield copy
    except BaseException:
        obj.data = original
        bpy.data.meshes.remove(copy)
        raise
