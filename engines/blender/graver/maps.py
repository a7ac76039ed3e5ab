"""Bakes the engraving into maps, for each material that it touches."""

from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from .command import Command, Refusal
from .nodes import add_maps, lit_shaders
from .surface import Surface, floats, indices

# A normal map whose x and y stay within this of 0.5 is flat.
FLAT = 0.002
# The scales along two axes may differ by this ratio before slopes are visibly wrong.
EVEN_SCALE = 1.02


def bake_maps(obj: bpy.types.Object, surface: Surface, uv_map: str, size: int, command: Command) -> None:
    shown, materials = surface.shown, [slot.material for slot in obj.material_slots] or [None]
    if np.linalg.cond(surface.mm_from_object) > EVEN_SCALE:
        raise Refusal(f"{obj.name} is scaled unevenly, which distorts a normal map; apply its scale first")
    if uv_map not in shown.uv_layers:
        raise Refusal(f"The modifiers of {obj.name} drop its UV map; apply them first")
    own = list(cast(bpy.types.Mesh, obj.data).materials)
    if any(material and material.original not in [*own, *materials] for material in shown.materials):
        raise Refusal(f"The modifiers of {obj.name} set its materials; apply them first")
    slots = np.minimum(indices(shown.polygons, "material_index"), len(materials) - 1)[surface.faces]
    uvs = floats(shown.uv_layers[uv_map].uv, "vector", 2)[surface.corners]
    placement = surface.write(command.folder / "object.obj", uvs, slots)
    output = command.folder / "maps"
    flags = ["--space=model", "--map=normal,occlusion", f"--size={size}", f"--output={output}/"]
    command.run("bake", *placement, *flags)

    # The files' names have the slot's number only if there are several.
    used = np.unique(slots).tolist()
    endings = {slot: f"_{slot}" if len(used) > 1 else "" for slot in used}
    files = {slot: path for slot, ending in endings.items() for path in output.glob(f"*{ending}_normal.png")}
    touched = [slot for slot, path in files.items() if not is_flat(path)]
    if not touched:
        raise Refusal(
            "The engraving covers no pixel of the maps; use a larger Size or Map Size, or New UV Map"
        )
    for material in filter(None, (materials[slot] for slot in touched)):
        if not lit_shaders(material):
            raise Refusal(f"The material {material.name} has no shader with a Normal input; add one")

    # Nothing is refused from here on.
    for slot in touched:
        material = own_material(obj, slot)
        occlusion = files[slot].with_name(files[slot].name.removesuffix("normal.png") + "occlusion.png")
        normal_image = packed(files[slot], f"{material.name} Normal")
        add_maps(material, uv_map, normal_image, packed(occlusion, f"{material.name} Occlusion"))


def is_flat(normal_map: Path) -> bool:
    image: Any = load(normal_map)
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    bpy.data.images.remove(image)
    return bool(np.abs(pixels.reshape(-1, 4)[:, :2] - 0.5).max() < FLAT)


def load(path: Path) -> bpy.types.Image:
    image = bpy.data.images.load(str(path))
    assert image.colorspace_settings
    image.colorspace_settings.is_data = True
    return image


def packed(path: Path, name: str) -> bpy.types.Image:
    """The image is kept in the .blend file, since graver's folder is temporary."""
    image = load(path)
    image.pack()
    image.name = name
    image.filepath_raw = image.packed_files[0].filepath = f"//textures/{bpy.path.clean_name(image.name)}.png"
    return image


def own_material(obj: bpy.types.Object, index: int) -> bpy.types.Material:
    """The slot's material, or a copy if anything else uses it."""
    if not obj.material_slots:
        cast(bpy.types.Mesh, obj.data).materials.append(None)
    slot = obj.material_slots[index]
    material = slot.material
    if material is None:
        material = bpy.data.materials.new("Engraved")
    elif is_shared(material):
        material = material.copy()
    slot.material = material
    return material


def is_shared(data: bpy.types.ID) -> bool:
    """Whether changing it would change something else, or could not be saved."""
    return bool(data.library or data.override_library or data.users - data.use_fake_user > 1)
