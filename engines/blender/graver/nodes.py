"""Wires baked maps into a material, over whatever it already has."""

from typing import Any

import bpy

Socket = bpy.types.NodeSocket

# The room that the new nodes take in the editor, below the others.
COLUMN, ROW = 300, 320


def lit_shaders(material: bpy.types.Material) -> list[bpy.types.Node]:
    """The BSDFs and node groups that take a normal and give a shader."""
    assert material.node_tree
    return [
        node
        for node in material.node_tree.nodes
        if "Normal" in node.inputs and any(out.type == "SHADER" and out.is_linked for out in node.outputs)
    ]


def add_maps(
    material: bpy.types.Material, uv_map: str, normal: bpy.types.Image, occlusion: bpy.types.Image
) -> None:
    tree = material.node_tree
    assert tree
    left = min(node.location_absolute.x for node in tree.nodes) - 3 * COLUMN
    top = min(node.location_absolute.y for node in tree.nodes) - 2 * ROW
    frame = tree.nodes.new("NodeFrame")
    frame.label = "Engraving"

    def add(kind: str, column: int, row: int, inputs: dict[str | int, Any], **properties: Any) -> Any:
        node: Any = tree.nodes.new(f"ShaderNode{kind}")
        node.parent, node.location_absolute = frame, (left + column * COLUMN, top - row * ROW)
        for name, value in properties.items():
            setattr(node, name, value)
        for key, source in inputs.items():
            if isinstance(source, Socket):
                tree.links.new(source, node.inputs[key])
            else:
                node.inputs[key].default_value = source
        return node.outputs

    uvs = add("UVMap", 0, 0, {}, uv_map=uv_map)["UV"]
    pixels = add("TexImage", 1, 0, {"Vector": uvs}, image=normal)["Color"]
    engraved = add("NormalMap", 2, 0, {"Color": pixels}, uv_map=uv_map)["Normal"]
    shade = add("TexImage", 1, 1, {"Vector": uvs}, image=occlusion)["Color"]
    for index, shader in enumerate(lit_shaders(material)):
        row, result = 2 * index, engraved
        if shader.inputs["Normal"].is_linked:
            # The engraving's tilt is added to the material's own, which is exact wherever either is flat.
            plain = add("NewGeometry", 3, row, {})["Normal"]
            tilt = add("VectorMath", 4, row, {0: engraved, 1: plain}, operation="SUBTRACT")[0]
            both = add("VectorMath", 5, row, {0: tilt, 1: feed(shader.inputs["Normal"])}, operation="ADD")[0]
            result = add("VectorMath", 6, row, {0: both}, operation="NORMALIZE")[0]
        tree.links.new(result, shader.inputs["Normal"])
        colour = shader.inputs.get("Base Color") or shader.inputs.get("Color")
        if colour and colour.type == "RGBA":
            inputs: dict[str | int, Any] = {0: 1.0, "A": feed(colour), "B": shade}
            darkened = add("Mix", 3, row + 1, inputs, data_type="RGBA", blend_type="MULTIPLY")["Result"]
            tree.links.new(darkened, colour)


def feed(socket: Any) -> Any:
    """The output that an input is linked to, or else its value."""
    return socket.links[0].from_socket if socket.is_linked else socket.default_value
