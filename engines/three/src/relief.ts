import {
  DataTexture,
  FileLoader,
  FloatType,
  type IUniform,
  type LoadingManager,
  type Material,
  RGBAFormat,
  RGBAIntegerFormat,
  UnsignedIntType,
} from "three";
import { damaged } from "./container.js";
import { Cut, type CutChange } from "./cut.js";
import type { ReliefDefinition } from "./extension.js";
import { type FeatureMap, readFeatureMap, WORDS_WIDTH } from "./feature-map.js";
import { Levels } from "./levels.js";
import { PROFILE_STEPS } from "./table.js";

/** A feature map with its cuts, which any number of materials may share. */
export class Relief {
  /** One for each visible layer. */
  readonly cuts: readonly Cut[];
  /** @internal */
  readonly map: FeatureMap;
  /** @internal */
  readonly levels: Levels;
  /** @internal */
  readonly uniforms: Record<string, IUniform>;
  /** @internal Those that show it. */
  readonly materials = new Set<Material>();
  private readonly textures: DataTexture[];
  private hasParallax = false;

  /** Fetches a `.gvm` file. */
  static async load(url: string, manager?: LoadingManager): Promise<Relief> {
    const buffer = await new FileLoader(manager).setResponseType("arraybuffer").loadAsync(url);
    return Relief.parse(buffer as ArrayBuffer, url);
  }

  /** Reads a `.gvm` file of version 1 or 2. `name` stands for it in errors. */
  static parse(buffer: ArrayBuffer, name = "the feature map"): Relief {
    return Relief.defined(buffer, name, undefined);
  }

  /** @internal */
  static defined(buffer: ArrayBuffer, name: string, definition: ReliefDefinition | undefined): Relief {
    try {
      return new Relief(readFeatureMap(buffer), definition);
    } catch (cause) {
      throw new Error(`Graver cannot read ${name}: ${cause instanceof Error ? cause.message : cause}`, { cause });
    }
  }

  private constructor(map: FeatureMap, definition: ReliefDefinition | undefined) {
    const { table, words, layers } = map;
    if (definition && definition.layers.length !== layers.length) throw damaged("it has other layers than its model");
    const wordTexture = new DataTexture(
      words,
      WORDS_WIDTH,
      words.length / (4 * WORDS_WIDTH),
      RGBAIntegerFormat,
      UnsignedIntType,
    );
    const profiles = new DataTexture(table.texels, PROFILE_STEPS, table.rows, RGBAFormat, FloatType);
    wordTexture.needsUpdate = profiles.needsUpdate = true;
    const inlays = layers.map((_, layer) => {
      const { inlay, reach = 1 } = definition?.layers[layer] ?? {};
      const { color = [0, 0, 0], metallic = 0, roughness = 0, fade = 0 } = inlay ?? {};
      return { finish: [...color, metallic], roughness, reach, fade, opacity: inlay ? 1 : 0 };
    });
    const shared = {
      graver_params: { value: paramsOf(table.params) },
      graver_words: { value: wordTexture },
      graver_profiles: { value: profiles },
      graver_corner_layout: { value: map.cornerLayout },
      graver_cell_layout: { value: map.cellLayout },
      graver_pool_starts: { value: map.poolStarts },
      graver_slices: { value: map.slices },
      graver_last_level: { value: map.means.length - 1 },
      graver_inlays: { value: inlays },
      graver_darkening: { value: definition?.darkening ?? 0 },
    };
    this.map = map;
    this.textures = [wordTexture, profiles];
    this.levels = new Levels(map, this.definitions, shared);
    this.uniforms = { ...shared, ...this.levels.uniforms };
    const onChange = () => {
      shared.graver_params.value = paramsOf(table.params);
      profiles.needsUpdate = true;
      this.levels.invalidate();
    };
    this.cuts = layers.map(({ maps }, layer) => {
      const maxStretch = definition?.pages[table.page(maps[0]).index]?.maxStretch ?? 1;
      return new Cut(definition?.layers[layer].name ?? `layer ${layer + 1}`, map, layer, maxStretch, onChange);
    });
  }

  /** Changes every layer's cut. */
  set(change: CutChange): void {
    for (const cut of this.cuts) cut.check(change);
    for (const cut of this.cuts) cut.set(change);
  }

  /** The share of the colour that is lost at the bottom of a groove. It starts at 0 for a `.gvm` file. */
  get darkening(): number {
    return this.uniforms.graver_darkening.value;
  }

  set darkening(share: number) {
    this.uniforms.graver_darkening.value = share;
  }

  /** Whether walls hide what lies behind them. Changing it compiles each material again. */
  get parallax(): boolean {
    return this.hasParallax;
  }

  set parallax(isOn: boolean) {
    this.hasParallax = isOn;
    for (const material of this.materials) material.needsUpdate = true;
  }

  /** @internal What switches the decoder for this map. */
  get definitions(): string[] {
    const unused = this.map.unused.map((name) => `NO_${name}`);
    return [...unused, `LAYER_COUNT ${this.map.layers.length}`, ...(this.hasParallax ? ["USE_PARALLAX"] : [])];
  }

  /** Frees its memory on the GPU. */
  dispose(): void {
    for (const texture of this.textures) texture.dispose();
    this.levels.dispose();
  }
}

/** The decoder's `GraverParams`. */
function paramsOf(numbers: Float32Array): Record<string, number | number[]> {
  const [x, y, wrapX, wrapY, width, core, steepness, fills, bevel_floor, bevel_scale, bevel_ramp, unit_gradient] =
    numbers;
  return {
    extent: [x, y],
    wrap: [wrapX, wrapY],
    width,
    core,
    steepness,
    fills,
    bevel_floor,
    bevel_scale,
    bevel_ramp,
    unit_gradient,
  };
}
