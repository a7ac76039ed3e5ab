"""An object's triangles as graver sees them: in millimetres along the world's axes, from the object's origin.

Sizes are then true however the object is scaled, and stay precise however far away it stands.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree
from numpy.typing import NDArray

from .command import Refusal

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

# Where the normal's Z is greater than this, the surface is level and the page's up is +Y.
LEVEL = 0.99


def floats(items: Any, name: str, width: int) -> Floats:
    """One property of each item of a Blender collection, a row each."""
    values = np.empty(len(items) * width, np.float32)
    items.foreach_get(name, values)
    return values.reshape(-1, width).astype(np.float64)


def indices(items: Any, name: str, width: int = 1) -> Indices:
    values = np.empty(len(items) * width, np.int32)
    items.foreach_get(name, values)
    return values.reshape((-1, width) if width > 1 else -1).astype(np.int64)


def unit(vectors: Floats) -> Floats:
    return cast(Floats, vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30))


@dataclass(frozen=True)
class Surface:
    # The mesh after its modifiers. It is valid until the object changes.
    shown: bpy.types.Mesh
    mm_from_object: Floats
    cursor_mm: Floats
    # For each vertex, and for each face corner.
    positions_mm: Floats
    normals: Floats
    # For each triangle. They run anticlockwise from outside, under a mirroring scale too.
    vertices: Indices
    corners: Indices
    faces: Indices

    @classmethod
    def of(cls, obj: bpy.types.Object, context: bpy.types.Context, mm_per_unit: float) -> "Surface":
        assert context.scene
        mesh = cast(bpy.types.Mesh, obj.evaluated_get(context.evaluated_depsgraph_get()).data)
        if not mesh.polygons:
            raise Refusal(f"The modifiers of {obj.name} leave no faces; apply them first")
        mm_from_object = np.array(obj.matrix_world.to_3x3()) * mm_per_unit
        if np.linalg.matrix_rank(mm_from_object) < 3:
            raise Refusal(f"{obj.name} has a scale of zero; apply its scale first")
        corners = indices(mesh.loop_triangles, "loops", 3)
        if np.linalg.det(mm_from_object) < 0:
            corners = corners[:, ::-1]
        return cls(
            mesh,
            mm_from_object,
            np.array(context.scene.cursor.location - obj.matrix_world.translation) * mm_per_unit,
            floats(mesh.vertices, "co", 3) @ mm_from_object.T,
            unit(floats(mesh.corner_normals, "vector", 3) @ np.linalg.inv(mm_from_object)),
            indices(mesh.loops, "vertex_index")[corners],
            corners,
            indices(mesh.loop_triangles, "polygon_index"),
        )

    def write(self, path: Path, uvs: Floats, groups: Indices) -> list[str]:
        """Writes an OBJ file, and returns the flags that lay the page on it at the cursor.

        Each triangle has three `uvs`, and the number of its material in `groups`.
        """
        uv_numbers = np.arange(self.corners.size).reshape(-1, 3)
        triangles = np.stack([self.vertices, uv_numbers, self.corners], axis=-1).reshape(-1, 9) + 1
        with path.open("w") as file:
            np.savetxt(file, self.positions_mm, "v %.9g %.9g %.9g")
            np.savetxt(file, uvs.reshape(-1, 2), "vt %.9g %.9g")
            np.savetxt(file, self.normals, "vn %.7g %.7g %.7g")
            for group in np.unique(groups):
                file.write(f"usemtl {group}\n")
                np.savetxt(file, triangles[groups == group], "f %d/%d/%d %d/%d/%d %d/%d/%d")
        place = ",".join(f"{value:.9g}" for value in self.cursor_mm)
        return [f"--mesh={path}", f"--place={place}", f"--up={self.up()}"]

    def up(self) -> str:
        """On a level top the page reads from the front, and on an underside with the object tipped back."""
        tree: Any = BVHTree.FromPolygons(self.positions_mm.tolist(), self.vertices.tolist())
        _, _, triangle, _ = tree.find_nearest(self.cursor_mm.tolist())
        rise = unit(self.normals[self.corners[triangle or 0]].sum(axis=0))[2]
        return "0,0,1" if abs(rise) < LEVEL else f"0,{np.sign(rise):g},0"
