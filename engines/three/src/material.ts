/** Puts the decoder into the shaders of three.js's own materials, between their normal map and their lights. */

import { Matrix3, type MeshStandardMaterial } from "three";
import { decoderSource } from "./decoder.js";
import type { PageDefinition } from "./extension.js";
import type { Relief } from "./relief.js";
import fragment from "./shaders/fragment.glsl?raw";
import vertex from "./shaders/vertex.glsl?raw";

/** How the page lies in a mesh's UVs. */
export interface Mapping {
  /** The set of UVs, from 0 to 3. */
  channel?: number;
  /** Whether v runs up the page, as in three.js's own geometries. Give `false` for a mesh from glTF. */
  flipY?: boolean;
  /** The copies of the page in each unit of u and of v. Without it, the surface is bare beyond the page. */
  repeat?: [number, number];
}

/** A page on a mesh. */
interface Slot {
  index: number;
  page: Omit<PageDefinition, "maxStretch">;
  /** Its attributes, and the expressions for the two varyings of `vertex.glsl`. */
  declarations: string;
  place: string;
  frame: string;
}

const MAIN = "void main() {";
const VIEW_FROM_OBJECT = `
  mat3 graver_view_from_object = mat3(modelViewMatrix);
#ifdef USE_INSTANCING
  graver_view_from_object *= mat3(instanceMatrix);
#endif
#ifdef USE_BATCHING
  graver_view_from_object *= mat3(batchingMatrix);
#endif
#ifdef USE_SKINNING
  graver_view_from_object *= mat3(skinMatrix);
#endif
`;
const ENGRAVE = `
#ifdef FLIP_SIDED
  float graver_facing = -1.0;
#else
  float graver_facing = faceDirection;
#endif
  GraverLook graver_seen = graver_engraved(
    graver_bare_look(normal, vec4(diffuseColor.rgb, metalnessFactor), roughnessFactor), -vViewPosition,
    isOrthographic ? vec3(0.0, 0.0, 1.0) : vViewPosition, nonPerturbedNormal, graver_facing);
  normal = graver_seen.normal;
  diffuseColor.rgb = graver_seen.finish.rgb * (1.0 - graver_darkening * graver_seen.shade);
  metalnessFactor = graver_seen.finish.a;
  roughnessFactor = sqrt(sqrt(pow4(graver_seen.roughness) + graver_seen.variance));
#ifdef GRAVER_WIRE
  if (graver_seen.wire < 0.5) discard;
#endif
`;

const undoes = new WeakMap<MeshStandardMaterial, () => void>();

/**
 * Engraves a `MeshStandardMaterial` or `MeshPhysicalMaterial` in place, over its own maps and in place of any
 * earlier engraving. Returns a function that undoes it. A clone of the material is not engraved.
 */
export function engrave(material: MeshStandardMaterial, relief: Relief, mapping: Mapping = {}): () => void {
  const { channel = 0, flipY = true, repeat } = mapping;
  if (![0, 1, 2, 3].includes(channel)) throw new RangeError(`there is no channel ${channel}; use one from 0 to 3`);
  if (repeat && !(repeat.length === 2 && repeat.every((count) => count > 0 && count < Infinity))) {
    throw new RangeError(`the repeat is ${repeat}; use two numbers above zero`);
  }
  const uv = channel > 0 ? `uv${channel}` : "uv";
  const own = channel > 0 ? `#ifndef USE_UV${channel}\nattribute vec2 ${uv};\n#endif\n` : "";
  const scaled = `${uv} * vec2(${repeat ?? 1})`;
  const copies = relief.map.table.page(0).wrap.map((wraps) => repeat !== undefined && !wraps);
  const slot: Slot = {
    index: 0,
    page: { pageFromUv: flipY ? [1, 0, 0, -1, 0, 1] : [1, 0, 0, 1, 0, 0], copies, oneSided: false },
    declarations: `${own}#ifndef USE_TANGENT\nattribute vec4 tangent;\n#endif`,
    place: `vec4(${scaled}, 0.0, 1.0)`,
    frame: "tangent",
  };
  const undo = install(material, relief, [slot], []);
  // Without this, a mesh that has no tangents would read whatever was drawn before it.
  Object.assign(material, { defaultAttributeValues: { tangent: [0, 0, 0, 1] } });
  return undo;
}

/** Engraves the material of a primitive that has the attributes of `GRAVER_relief` for the pages with these `indices`. */
export function engravePages(
  material: MeshStandardMaterial,
  relief: Relief,
  indices: number[],
  pages: PageDefinition[],
  isWire: boolean,
): void {
  const slots = indices.map((index, slot): Slot => {
    const [place, frame] = [`_graver_place_${slot}`, `_graver_frame_${slot}`];
    return {
      index,
      page: pages[index],
      declarations: `attribute vec4 ${place};\nattribute vec4 ${frame};`,
      place,
      frame,
    };
  });
  install(material, relief, slots, ["USE_STRETCHES", ...(isWire ? ["WIRE"] : [])]);
  if (isWire) Object.assign(material, { alphaTest: 0, opacity: 1 });
}

function install(material: MeshStandardMaterial, relief: Relief, slots: Slot[], extras: string[]): () => void {
  if (!material.isMeshStandardMaterial) {
    throw new TypeError(
      `Graver cannot engrave a ${material.type}; use a MeshStandardMaterial or a MeshPhysicalMaterial`,
    );
  }
  undoes.get(material)?.();
  const { table, heads } = relief.map;
  const pagesOfMaps = heads.map((_, map) => table.page(map));
  const pages = slots.map(({ index, page }) => {
    // A page whose layers are all hidden has no map.
    const { extent, wrap, scale } = pagesOfMaps.find((known) => known.index === index) ?? pagesOfMaps[0];
    const [a, b, c, d, x, y] = page.pageFromUv;
    const page_from_uv = new Matrix3(a, c, x, b, d, y, 0, 0, 1);
    return { index, page_from_uv, extent, scale, wrap, copies: page.copies.map(Number), is_one_sided: page.oneSided };
  });
  const hasLabels = pagesOfMaps.some((page) => page.index !== 0);
  const definitions = () => [
    ...relief.definitions,
    ...extras,
    `PAGES ${slots.length}`,
    ...(hasLabels ? ["HAS_LABELS"] : []),
  ];
  const uniforms = { graver_pages: { value: pages }, graver_extra_layers: { value: 0 } };
  const attributes = slots.map((slot) => slot.declarations).join("\n");
  const varyings = slots.map(
    ({ place, frame }, slot) =>
      `graver_places[${slot}] = ${place};\ngraver_frames[${slot}] = graver_in_view(graver_view_from_object, ${frame});\n`,
  );

  const { onBeforeCompile, onBeforeRender, customProgramCacheKey } = material;
  material.onBeforeCompile = (shader, renderer) => {
    onBeforeCompile.call(material, shader, renderer);
    Object.assign(shader.uniforms, relief.uniforms, uniforms);
    const vertexHead = `#define GRAVER_PAGES ${slots.length}\n${attributes}\n${vertex}`;
    shader.vertexShader = inserted(
      shader.vertexShader,
      vertexHead,
      "#include <project_vertex>",
      VIEW_FROM_OBJECT + varyings.join(""),
    );
    shader.fragmentShader = inserted(
      shader.fragmentShader,
      decoderSource(definitions()) + fragment,
      "#include <lights_physical_fragment>",
      ENGRAVE,
    );
  };
  material.customProgramCacheKey = () =>
    [customProgramCacheKey.call(material), onBeforeCompile, definitions(), varyings].join();
  material.onBeforeRender = (renderer, scene, camera, ...rest) => {
    onBeforeRender.call(material, renderer, scene, camera, ...rest);
    relief.levels.refresh(renderer, camera);
    relief.materials.add(material);
    uniforms.graver_extra_layers.value = extraLayers(relief, slots);
  };
  const forget = () => relief.materials.delete(material);
  material.addEventListener("dispose", forget);
  relief.materials.add(material);
  material.needsUpdate = true;

  const undo = () => {
    if (undoes.get(material) !== undo) return;
    undoes.delete(material);
    Object.assign(material, { onBeforeCompile, onBeforeRender, customProgramCacheKey });
    // three.js would keep this relief's uniforms for the next with the same shader.
    material.dispose();
    material.removeEventListener("dispose", forget);
    material.needsUpdate = true;
  };
  undoes.set(material, undo);
  return undo;
}

/** A bit for each layer that the map's mask may lack. That knows only the first page, and the cuts in the file. */
function extraLayers({ map, levels }: Relief, slots: Slot[]): number {
  const unmasked = slots.map((slot) => slot.index).filter((page) => page !== 0 || levels.haveChanged);
  const shows = map.layers.map(
    ({ maps, adds }) => unmasked.includes(map.table.page(maps[0]).index) || (!adds && unmasked.length > 0),
  );
  return shows.reduce((bits, isShown, bit) => bits + (isShown ? 2 ** bit : 0), 0);
}

/** A shader with `head` before its main function, and `body` before a `line` within that. */
function inserted(shader: string, head: string, line: string, body: string): string {
  if (!shader.includes(MAIN) || !shader.includes(line))
    throw new Error(`Graver needs "${line}" in the material's shader`);
  return shader.replace(line, () => `${body}\n${line}`).replace(MAIN, () => `${head}\n${MAIN}`);
}
