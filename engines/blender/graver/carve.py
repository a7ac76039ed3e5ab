"""Has graver carve the surface, and traces each of its triangles back to the mesh.

graver knows nothing of quads, weights or a second UV map, but it does carry one set of UVs through. So each
triangle is sent with a cell of its own in the UV square. A carved corner's UV then tells which triangle it
came from, and where on it.
"""

from pathlib import Path

import bpy
import numpy as np

from .command import Command, Refusal
from .splice import Patch, splice
from .surface import Surface, floats, unit

# A triangle's corners within its cell. All are exact in binary, and clear of the next cell.
CELL_CORNERS = np.array([[0.25, 0.25], [0.75, 0.25], [0.25, 0.75]])
# Positions that differ by less than this share of the object's size are the same.
ROUNDING = 1e-6


def carve(mesh: bpy.types.Mesh, surface: Surface, command: Command) -> None:
    own_mm = floats(mesh.vertices, "co", 3) @ surface.mm_from_object.T
    is_alike = len(own_mm) == len(surface.positions_mm) and len(mesh.loops) == len(surface.normals)
    if not is_alike or np.abs(own_mm - surface.positions_mm).max() > 10 * ROUNDING * np.abs(own_mm).max():
        raise Refusal("Modifiers or shape keys change this mesh; apply them, turn them off, or use Maps")

    count = len(surface.faces)
    side = 2 ** int(np.ceil(np.log2(count) / 2))
    cells = np.stack(np.divmod(np.arange(count), side), axis=-1)
    uvs = (cells[:, None] + CELL_CORNERS) / side
    placement = surface.write(command.folder / "object.obj", uvs, np.zeros(count, np.int64))
    output = command.folder / "carved.obj"
    command.run("export", *placement, "--carve", f"--output={output}")
    splice(mesh, unit(surface.normals @ surface.mm_from_object), read_patch(output, surface, side))


def read_patch(path: Path, surface: Surface, side: int) -> Patch:
    """The triangles of the faces that have changed. The UV square has `side` cells each way."""
    rows: dict[str, list[str]] = {"v": [], "vt": [], "vn": [], "f": []}
    with path.open() as file:
        for line in file:
            key, _, rest = line.partition(" ")
            rows.get(key, []).append(rest.replace("/", " "))
    positions_mm, uvs, normals = (np.loadtxt(rows[key], np.float32, ndmin=2) for key in ("v", "vt", "vn"))
    corners = np.loadtxt(rows["f"], np.int64).reshape(-1, 3, 3) - 1
    if np.linalg.det(surface.mm_from_object) < 0:
        corners = corners[:, ::-1]
    vertices, uv_numbers, normal_numbers = corners.transpose(2, 0, 1)

    cells, within = np.divmod(uvs[uv_numbers].astype(np.float64) * side, 1)
    sources = (cells[:, 0] @ [side, 1]).astype(np.int64)
    along = 2 * (within - CELL_CORNERS[0])
    weights = np.concatenate([1 - along.sum(axis=-1, keepdims=True), along], axis=-1)
    # A weight that is only the rounding of a UV means a corner on an edge.
    weights[np.abs(weights) < 2 * side * np.finfo(np.float32).eps] = 0
    weights /= weights.sum(axis=-1, keepdims=True)
    source_vertices, faces = surface.vertices[sources], surface.faces[sources]

    has_moved = np.abs(positions_mm[vertices] - weights @ surface.positions_mm[source_vertices]).max(axis=-1)
    is_changed = (weights.max(axis=-1) < 1) | (has_moved > ROUNDING * np.abs(surface.positions_mm).max())
    kept = np.isin(faces, faces[is_changed.any(axis=1)])
    if not kept.any():
        raise Refusal("The engraving is too small to cut; use a larger Size or Depth")
    return Patch(
        faces[kept],
        source_vertices[kept],
        weights[kept],
        vertices[kept],
        positions_mm[vertices[kept]] @ np.linalg.inv(surface.mm_from_object).T,
        unit(normals[normal_numbers[kept]] @ surface.mm_from_object),
    )
