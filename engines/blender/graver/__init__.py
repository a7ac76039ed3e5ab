"""Engraves the active object with a drawing or text at the 3D cursor, by calling `graver`."""

import bpy

from .engrave import OBJECT_OT_graver_engrave
from .panel import VIEW3D_PT_graver
from .settings import Preferences, Settings

CLASSES = (Preferences, Settings, OBJECT_OT_graver_engrave, VIEW3D_PT_graver)


def register() -> None:
    for cls in CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Scene.graver = bpy.props.PointerProperty(type=Settings)  # type: ignore[attr-defined, func-returns-value]


def unregister() -> None:
    del bpy.types.Scene.graver  # type: ignore[attr-defined]
    for cls in reversed(CLASSES):
        bpy.utils.unregister_class(cls)
