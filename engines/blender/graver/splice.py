"""Replaces some faces of a mesh with triangles that inherit their data, and leaves the rest alone."""

from dataclasses import dataclass
from typing import Any, cast

import bmesh
import bpy
import numpy as np
from bmesh.types import BMesh, BMFace, BMVert

from .surface import Floats, Indices, floats

# Attributes that carry the normals and the vertices' moves through the change of topology.
NORMALS, MOVES = "graver_normals", "graver_moves"


@dataclass(frozen=True)
class Patch:
    """Triangles in the object's coordinates, a row each."""

    # The face that it replaces a part of, and three vertices of that face.
    faces: Indices
    source_vertices: Indices
    # For each corner: the weights of those three before it was moved, a number that it shares with the same
    # corner of other triangles, and where it is now.
    weights: Floats
    numbers: Indices
    positions: Floats
    normals: Floats


def splice(mesh: bpy.types.Mesh, own_normals: Floats, patch: Patch) -> None:
    """`own_normals` are those of the mesh's corners, which they keep."""
    edit = bmesh.new()
    try:
        edit.from_mesh(mesh)
        replace_faces(edit, own_normals, patch)
        edit.to_mesh(mesh)
    finally:
        edit.free()
    moves, normals = take(mesh, MOVES), take(mesh, NORMALS)
    shapes: list[Any] = [key.data for key in mesh.shape_keys.key_blocks] if mesh.shape_keys else []
    for points in [mesh.vertices, *shapes]:
        points.foreach_set("co", (floats(points, "co", 3) + moves).ravel())
    mesh.update()
    mesh.normals_split_custom_set(normals.tolist())


def take(mesh: bpy.types.Mesh, name: str) -> Floats:
    attribute = cast(bpy.types.FloatVectorAttribute, mesh.attributes[name])
    values = floats(attribute.data, "vector", 3)
    mesh.attributes.remove(attribute)
    return values


def replace_faces(edit: BMesh, own_normals: Floats, patch: Patch) -> None:
    """New vertices are left on the old surface, where its UVs, weights and shapes are interpolated."""
    normals, moves = edit.loops.layers.float_vector.new(NORMALS), edit.verts.layers.float_vector.new(MOVES)
    old_verts, old_faces = list(edit.verts), list(edit.faces)
    for loop, normal in zip((loop for face in old_faces for loop in face.loops), own_normals, strict=True):
        loop[normals] = normal
    bases = patch.weights @ np.array([vert.co for vert in old_verts])[patch.source_vertices]

    # A new triangle may have the very vertices of an old one, so those give way to loose copies first.
    replaced = np.unique(patch.faces).tolist()
    copies = {index: old_faces[index].copy() for index in replaced}
    old_edges = {edge for index in replaced for edge in old_faces[index].edges}
    for index in replaced:
        edit.faces.remove(old_faces[index])

    new_verts: dict[int, BMVert] = {}
    for row, weights in enumerate(patch.weights):
        source, around = copies[patch.faces[row]], [old_verts[index] for index in patch.source_vertices[row]]
        verts = []
        for corner, number in enumerate(patch.numbers[row].tolist()):
            if number not in new_verts and weights[corner].max() < 1:
                new_verts[number] = edit.verts.new(bases[row, corner])
                new_verts[number].copy_from_face_interp(source)
            verts.append(new_verts.get(number) or around[weights[corner].argmax()])
            verts[-1][moves] = patch.positions[row, corner] - bases[row, corner]
        if len(set(verts)) < 3 or edit.faces.get(verts):
            continue
        face = edit.faces.new(verts, source)
        face.smooth = True
        for loop, normal in zip(face.loops, patch.normals[row], strict=True):
            loop.copy_from_face_interp(source, False)
            loop[normals] = normal
        inherit_edges(edit, face, around, weights)

    for edge in old_edges:
        if edge.is_wire:
            edit.edges.remove(edge)
    for vert in [vert for copy in copies.values() for vert in copy.verts]:
        edit.verts.remove(vert)


def inherit_edges(edit: BMesh, face: BMFace, around: list[BMVert], weights: Floats) -> None:
    """A piece of an old edge keeps its seam, sharpness, crease and other attributes."""
    for corner, loop in enumerate(face.loops):
        ends = np.flatnonzero(weights[corner] + weights[(corner + 1) % 3])
        old = edit.edges.get([around[end] for end in ends]) if len(ends) == 2 else None
        if old and old != loop.edge:
            loop.edge.copy_from(old)
