import type { FeatureMap } from "./feature-map.js";
import { type Profile, profileTable } from "./profiles.js";
import type { Bounds, Section } from "./table.js";

/** The slope that the decoder takes for upright. */
const STEEPEST = 240;

/** What is left out stays as it is. Lengths are in px of the layer's page. */
export interface CutChange {
  /** From the curve to the rim, up to {@link Cut.maxWidth}. */
  width?: number;
  /** A negative depth turns the profile over. */
  depth?: number;
  /** `null` is the one in the file. */
  profile?: Profile | null;
}

/** How one layer's curves are cut. */
export class Cut {
  /** The widest that the map reaches. Encode with a larger `--reach` for more. */
  readonly maxWidth: number;
  /** A layer whose widths vary, or that has a pattern, keeps the widths that it was encoded with. */
  readonly hasFixedWidth: boolean;
  private readonly stored: Section[];
  private readonly storedSize: { width: number; depth: number };
  private size: { width: number; depth: number };
  private profile: Float32Array | null = null;

  /** @internal */
  constructor(
    readonly name: string,
    private readonly map: FeatureMap,
    private readonly layer: number,
    maxStretch: number,
    private readonly onChange: () => void,
  ) {
    const { maps } = map.layers[layer];
    const heads = maps.map((index) => map.heads[index]);
    this.stored = maps.map((index) => map.table.section(index));
    const last = maps.length - 1;
    const width = this.stored[last].width * heads[last].texelPx;
    this.size = this.storedSize = { width, depth: width * this.stored[last].steepness };
    this.hasFixedWidth = heads.some((head) => head.isSwept);
    const room = heads.map((head, at) => head.reachPx / (maxStretch * head.texelPx * this.stored[at].width));
    this.maxWidth = this.hasFixedWidth ? width : width * Math.max(Math.min(...room), 1);
  }

  get width(): number {
    return this.size.width;
  }

  get depth(): number {
    return this.size.depth;
  }

  /** @internal */
  check({ width = this.width, depth = this.depth }: CutChange): void {
    if (this.hasFixedWidth && width !== this.width) {
      throw new RangeError(`the widths of ${this.name} are part of its map; encode it again to change them`);
    }
    // The slack is for a width that was rounded on its way here.
    if (!(width > 0 && width <= this.maxWidth * (1 + 1e-6))) {
      throw new RangeError(`a width of ${width} is out of range; use one above 0 and up to ${this.maxWidth}`);
    }
    if (!Number.isFinite(depth)) throw new RangeError(`the depth is ${depth}; use a finite one`);
  }

  /** It shows in the next frame. After a `RangeError` nothing has changed. */
  set({ width = this.width, depth = this.depth, profile }: CutChange): void {
    this.check({ width, depth });
    if (profile !== undefined) this.profile = profile === null ? null : profileTable(profile);
    this.size = { width, depth };

    const { table, heads, layers } = this.map;
    const { maps, isClipped } = layers[this.layer];
    const widening = width / this.storedSize.width;
    const bounds: Bounds = [0, 0, 0];
    for (const [at, stored] of this.stored.entries()) {
      // V-carved areas have a map with a steepness of its own, which keeps its proportion.
      const proportion = (stored.steepness * this.storedSize.width) / this.storedSize.depth || 1;
      const head = heads[maps[at]];
      const [low, high, steepest] = table.setSection(maps[at], head.slices, {
        width: stored.width * widening,
        core: stored.core * widening,
        steepness: (proportion * depth) / width,
        fills: stored.fills,
        profile: this.profile ?? stored.profile,
      });
      bounds[0] += low;
      bounds[1] += high;
      // Where the radius varies, the cut also slopes along its curve.
      bounds[2] += isClipped || head.hasPattern ? STEEPEST : Math.min(steepest * (head.isSwept ? 2 : 1), STEEPEST);
    }
    table.setBounds(this.layer, bounds);
    this.onChange();
  }
}
