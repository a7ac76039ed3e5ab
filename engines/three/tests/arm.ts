/** A user's own glTF file. */

import { type BufferGeometry, CylinderGeometry } from "three";

/** A coarse, flattened tube. If it `bends`, it has two joints, a morph target, UVs and tangents. */
export function arm({ bends = false, isMirrored = false }): string {
  const tube: BufferGeometry = new CylinderGeometry(0.3, 0.3, 1, 16, 20, true).scale(1, 1, 0.6);
  tube.computeTangents();
  const { position, normal, uv, tangent } = tube.attributes;
  const shares = Array.from({ length: position.count }, (_, at) =>
    Math.min(Math.max(2 * position.getY(at) + 0.5, 0), 1),
  );
  const lists: [ArrayBufferView & ArrayLike<number>, string, number][] = [
    [new Float32Array(position.array), "VEC3", 5126],
    [new Float32Array(normal.array), "VEC3", 5126],
    [new Uint16Array(tube.index?.array ?? []), "SCALAR", 5123],
    [new Float32Array(uv.array), "VEC2", 5126],
    [new Uint8Array(shares.flatMap((share) => [0, share > 0 ? 1 : 0, 0, 0])), "VEC4", 5121],
    [new Float32Array(shares.flatMap((share) => [1 - share, share, 0, 0])), "VEC4", 5126],
    [new Float32Array(shares.flatMap((share) => [0.125 * share, 0, 0])), "VEC3", 5126],
    [new Float32Array(tangent.array), "VEC4", 5126],
  ];
  const bounds = (list: ArrayLike<number>, pick: (...numbers: number[]) => number) =>
    [0, 1, 2].map((axis) => pick(...Array.from(list).filter((_, at) => at % 3 === axis)));
  const skinned = { TEXCOORD_0: 3, JOINTS_0: 4, WEIGHTS_0: 5, TANGENT: 7 };
  const primitive = {
    attributes: { POSITION: 0, NORMAL: 1, ...(bends && skinned) },
    indices: 2,
    material: 0,
    ...(bends && { targets: [{ POSITION: 6 }] }),
  };
  return JSON.stringify({
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: bends ? [0, 1] : [0] }],
    nodes: bends
      ? [{ mesh: 0, skin: 0 }, { children: [2] }, { name: "tip" }]
      : [{ mesh: 0, scale: [isMirrored ? -2 : 2, 2, 2], rotation: [0, 0, 0.6, 0.8] }],
    ...(bends && { skins: [{ joints: [1, 2] }] }),
    meshes: [{ primitives: [primitive] }],
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0 } }],
    buffers: lists.map(([list]) => ({
      byteLength: list.byteLength,
      uri: `data:application/octet-stream;base64,${Buffer.from(list.buffer).toString("base64")}`,
    })),
    bufferViews: lists.map(([list], buffer) => ({ buffer, byteLength: list.byteLength })),
    accessors: lists.map(([list, type, componentType], bufferView) => ({
      bufferView,
      type,
      componentType,
      count: list.length / (Number(type[3]) || 1),
      ...(type === "VEC3" && { min: bounds(list, Math.min), max: bounds(list, Math.max) }),
    })),
  });
}
