"""What the artist chooses. Lengths are in Blender units, and the panel shows them in the scene's own."""

from typing import cast

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

PROFILES = (
    "v-groove",
    "u-groove",
    "ditch",
    "ridge",
    "bead",
    "ogee",
    "chamfer",
    "channel",
    "double-line",
    "stitch-welt",
)


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__

    program: StringProperty(
        name="Graver",
        description="The graver program. If this is empty, it is looked for on the PATH",
        subtype="FILE_PATH",
    )

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(self, "program")


class Settings(bpy.types.PropertyGroup):
    source: EnumProperty(
        name="Source",
        items=[("TEXT", "Text", "A line of text"), ("DRAWING", "Drawing", "An SVG, DXF, PDF or AI file")],
    )
    text: StringProperty(name="Text", default="Graver")
    font: StringProperty(
        name="Font",
        description="A font file or an installed family. If this is empty, a sans serif",
        subtype="FILE_PATH",
        options={"PATH_SUPPORTS_BLEND_RELATIVE"},
    )
    drawing: StringProperty(
        name="Drawing",
        description="An SVG, DXF, PDF or AI file",
        subtype="FILE_PATH",
        options={"PATH_SUPPORTS_BLEND_RELATIVE"},
    )
    ink: BoolProperty(
        name="Ink",
        description="Take all that looks unlike the paper as filled, strokes at their full width included",
    )
    size: FloatProperty(
        name="Size",
        description="The page's longer side on the surface. Zero gives half of the object",
        subtype="DISTANCE",
        min=0,
        precision=4,
    )
    rotation: FloatProperty(name="Rotation", description="Anticlockwise from upright", subtype="ANGLE")
    fills: EnumProperty(
        name="Fills",
        items=[
            ("sink", "Sink", "Lower the filled areas"),
            ("raise", "Raise", "Lift the filled areas"),
            ("outline", "Outline", "Cut along the boundaries of the filled areas"),
        ],
    )
    profile: EnumProperty(
        name="Profile",
        description="The cut's cross-section",
        items=[(name, name.capitalize(), "") for name in PROFILES],
    )
    width: FloatProperty(
        name="Width",
        description="From a curve to the rim of its cut. Zero gives the widest that keeps the detail",
        subtype="DISTANCE",
        min=0,
        precision=4,
    )
    depth: FloatProperty(
        name="Depth",
        description="Zero gives half of the width, and a negative depth turns the profile over",
        subtype="DISTANCE",
        precision=4,
    )
    result: EnumProperty(
        name="Result",
        items=[
            ("MAPS", "Maps", "Bake a normal map and an occlusion map into the materials"),
            ("CARVE", "Geometry", "Cut the relief into the mesh"),
        ],
    )
    map_size: IntProperty(name="Map Size", subtype="PIXEL", default=2048, min=64, max=8192)
    new_uvs: BoolProperty(
        name="New UV Map",
        description="Unwrap into another UV map, for an object whose own is mirrored, tiled or cramped",
    )


def scene_settings(context: bpy.types.Context) -> Settings:
    return cast(Settings, context.scene.graver)  # type: ignore[union-attr]


def chosen_program(context: bpy.types.Context) -> str:
    preferences = cast(Preferences, context.preferences.addons[__package__].preferences)  # type: ignore[union-attr]
    return bpy.path.abspath(preferences.program) or "graver"
