"""The Graver tab in the 3D viewport's sidebar."""

import bpy

from .engrave import OBJECT_OT_graver_engrave
from .settings import scene_settings


class VIEW3D_PT_graver(bpy.types.Panel):
    bl_label = "Engrave"
    bl_category = "Graver"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def draw(self, context: bpy.types.Context) -> None:
        layout, settings = self.layout, scene_settings(context)
        assert layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        groups = [
            ["source", *(["text", "font"] if settings.source == "TEXT" else ["drawing", "ink"])],
            ["size", "rotation"],
            ["fills", "profile", "width", "depth"],
            ["result", *(["map_size", "new_uvs"] if settings.result == "MAPS" else [])],
        ]
        for names in groups:
            column = layout.column()
            for name in names:
                column.prop(settings, name)
            layout.separator()
        layout.operator(OBJECT_OT_graver_engrave.bl_idname, icon="PIVOT_CURSOR")
