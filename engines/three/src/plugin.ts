/** Draws the models of `graver export --live` from their feature maps. */

import { type Group, type Material, type Mesh, MeshStandardMaterial } from "three";
import type { GLTF, GLTFLoaderPlugin, GLTFParser } from "three/addons/loaders/GLTFLoader.js";
import { EXTENSION, isWhole, type ReliefDefinition } from "./extension.js";
import { engravePages } from "./material.js";
import { Relief } from "./relief.js";

interface Extended<T> {
  extensions?: { [EXTENSION]?: T };
}

interface PrimitiveDefinition extends Extended<{ pages: number[] }> {
  attributes: Record<string, number>;
}

interface MeshDefinition extends Extended<{ mesh: number }> {
  primitives: PrimitiveDefinition[];
}

interface Document extends Extended<ReliefDefinition> {
  meshes?: MeshDefinition[];
}

const outcomes = new WeakMap<GLTFParser, Relief | Error>();

/** The plugin: `new GLTFLoader().register(graverRelief)`. */
export function graverRelief(parser: GLTFParser): GLTFLoaderPlugin {
  const document: Document = parser.json;
  const definition = document.extensions?.[EXTENSION];
  const meshes = document.meshes ?? [];
  const engraved = new Map<string, Material>();

  const open = async (definition: ReliefDefinition): Promise<Relief> => {
    const liveOf = (mesh: MeshDefinition) =>
      mesh.extensions?.[EXTENSION] ? meshes[mesh.extensions[EXTENSION].mesh] : mesh;
    const lives = meshes.map(liveOf);
    if (
      !isWhole(definition) ||
      !lives.every((mesh) => mesh?.primitives.every((primitive) => hasItsPages(primitive, definition)))
    ) {
      throw new Error(`Graver cannot read ${EXTENSION}: it is damaged; export the model again`);
    }
    const relief = Relief.defined(
      await parser.getDependency("bufferView", definition.bufferView),
      `the map in ${EXTENSION}`,
      definition,
    );
    // Nothing can fail from here on.
    for (const [index, mesh] of meshes.entries()) mesh.primitives = lives[index].primitives;
    return relief;
  };

  const engrave = (mesh: Mesh, pages: number[], relief: Relief, { pages: all, wire }: ReliefDefinition) => {
    const own = mesh.material;
    // An unlit material has no use for a normal.
    if (!(own instanceof MeshStandardMaterial)) return;
    const key = `${own.uuid} ${pages}`;
    if (!engraved.has(key)) {
      const material = own.clone();
      engravePages(material, relief, pages, all, wire);
      parser.associations.set(material, parser.associations.get(own) ?? {});
      engraved.set(key, material);
    }
    mesh.material = engraved.get(key) ?? own;
  };

  return {
    name: EXTENSION,
    async beforeRoot() {
      if (!definition) return;
      try {
        outcomes.set(parser, await open(definition));
      } catch (cause) {
        const error = cause instanceof Error ? cause : new Error(String(cause));
        console.error(`THREE.GLTFLoader: ${error.message}. The model keeps its baked maps.`);
        outcomes.set(parser, error);
      }
    },
    loadMesh(index) {
      const relief = outcomes.get(parser);
      if (!definition || !(relief instanceof Relief) || !meshes[index].extensions?.[EXTENSION]) return null;
      return parser.loadMesh(index).then((loaded: Group | Mesh) => {
        const { primitives } = meshes[index];
        for (const [rank, mesh] of (primitives.length > 1 ? loaded.children : [loaded]).entries()) {
          const pages = primitives[rank].extensions?.[EXTENSION]?.pages;
          if (pages) engrave(mesh as Mesh, pages, relief, definition);
        }
        return loaded;
      });
    },
  };
}

function hasItsPages({ attributes, extensions }: PrimitiveDefinition, definition: ReliefDefinition): boolean {
  const pages = extensions?.[EXTENSION]?.pages;
  const isThere = (page: number, slot: number) =>
    page in definition.pages && [`_GRAVER_PLACE_${slot}`, `_GRAVER_FRAME_${slot}`].every((name) => name in attributes);
  return pages === undefined || (Array.isArray(pages) && pages.length > 0 && pages.every(isThere));
}

/** A loaded model's relief. There is none if the model is not live, or if it fell back to its baked maps. */
export function reliefOf(gltf: GLTF): Relief | undefined {
  const outcome = outcomes.get(gltf.parser);
  return outcome instanceof Relief ? outcome : undefined;
}

/** Why a live model fell back to its baked maps, if it did. */
export function reliefErrorOf(gltf: GLTF): Error | undefined {
  const outcome = outcomes.get(gltf.parser);
  return outcome instanceof Error ? outcome : undefined;
}
