/** The chunks `PARM` and `PROF`, which hold all that may change without encoding again. */

import { damaged } from "./container.js";

export const PROFILE_STEPS = 1024;
const ROW = 4 * PROFILE_STEPS;
const MAX_LAYERS = 32;
const FIRST_BOUNDS_TEXEL = 991;
const [CARRY, ADD, HIGHEST] = [2, 3, 5];

export interface Layer {
  /** Those that cut, as opposed to clip. */
  maps: number[];
  isClipped: boolean;
  adds: boolean;
}

/** How one map is cut. Lengths are in its texels. */
export interface Section {
  width: number;
  core: number;
  steepness: number;
  /** 1 if its first slice bounds raised areas, -1 if sunken ones, and 0 if it holds curves. */
  fills: number;
  /** For each step: the height and the slope at its start, and then at its end. */
  profile: Float32Array;
}

/** The least and the greatest height, and the steepest slope. */
export type Bounds = [low: number, high: number, steepest: number];

export class Table {
  constructor(
    readonly params: Float32Array,
    readonly texels: Float32Array,
  ) {}

  /** Version 1 has only the first, with the profile. */
  get rows(): number {
    return this.texels.length / ROW;
  }

  layers(mapCount: number): Layer[] {
    if (this.rows === 1) return [{ maps: [0], isClipped: false, adds: true }];
    const steps = Array.from({ length: PROFILE_STEPS }, (_, step) =>
      this.texels.subarray(ROW + 4 * step, ROW + 4 * step + 4),
    );
    const count = steps.filter((step) => step[1] >= ADD).length;
    if (count < 1 || count > MAX_LAYERS) throw damaged(`it has ${count} layers`);
    return Array.from({ length: count }, (_, first) => {
      const layer: Layer = { maps: [], isClipped: false, adds: true };
      // Steps that lead backwards would hang the GPU.
      for (let at = first; ; at = steps[at][2]) {
        const [map, action, next] = steps[at];
        const goesOn = next > at && steps[next] !== undefined;
        if (map < 0 || map >= mapCount || action > HIGHEST || (action < ADD && !goesOn)) {
          throw damaged("its layers do not add up");
        }
        if (action >= CARRY) layer.maps.push(map);
        else layer.isClipped = true;
        if (action >= ADD) return { ...layer, adds: action === ADD };
      }
    });
  }

  /** The page that a map lies on, with its size in texels. `scale` is the first map's texels in one of those. */
  page(map: number): { index: number; extent: number[]; wrap: number[]; scale: number } {
    const record = this.record(map);
    const [width, height, ...wrap] = record?.subarray(20, 24) ?? this.params.subarray(0, 4);
    const scale = (record?.[11] ?? 1) / (this.record(0)?.[11] ?? 1);
    return { index: record?.[15] ?? 0, extent: [width, height], wrap, scale };
  }

  section(map: number): Section {
    const [width, core, steepness, fills] = this.record(map) ?? this.params.subarray(4);
    return { width, core, steepness, fills, profile: this.profile(map).slice() };
  }

  /** Returns the map's bounds, in the first map's texels. */
  setSection(map: number, slices: number, { width, core, steepness, fills, profile }: Section): Bounds {
    // A bevel is the profile rescaled to rise by 1. A profile that hardly rises is added to a ramp instead.
    const [floor, rise] = [profile[0], profile[ROW - 2] - profile[0]];
    const scale = Math.abs(rise) > 0.2 ? 1 / rise : 0.5;
    const ramp = 1 - scale * rise;
    const numbers = [width, core, steepness, fills, floor, scale, ramp];
    this.profile(map).set(profile);
    if (map === 0) this.params.set(numbers, 4);

    const bounds: Bounds = [0, 0, 0];
    let meanHeight = 0;
    for (let slice = 0; slice < slices; slice++) {
      const isBevel = slice === 0 && fills !== 0;
      const [heights, slopes] = [[0], [0]];
      for (let at = 0; at < ROW; at += 2) {
        const [height, slope, t] = [profile[at], profile[at + 1], Math.ceil(at / 4) / PROFILE_STEPS];
        heights.push(isBevel ? fills * ((height - floor) * scale + t * ramp) : height);
        slopes.push(Math.abs(steepness * (isBevel ? slope * scale + ramp : slope)));
      }
      meanHeight += heights.reduce((sum, height) => sum + height) / (2 * PROFILE_STEPS * slices);
      const texels = heights.map((height) => height * steepness * width * this.page(map).scale);
      bounds[0] += Math.min(...texels);
      bounds[1] += Math.max(...texels);
      bounds[2] += Math.max(...slopes);
    }
    const record = this.record(map);
    if (record) {
      const falls = (start: number, end: number) => Math.abs(end) <= Math.abs(start) + 1e-6 && start * end > -1e-9;
      record.set([...numbers, meanHeight]);
      record[10] = steepness * width * record[11];
      record[33] = Number(profile.every((start, at) => at % 4 !== 0 || falls(start, profile[at + 2])));
    }
    return bounds;
  }

  /** Those of the whole relief follow from them, with all layers taken to overlap. */
  setBounds(layer: number, bounds: Bounds): void {
    if (this.rows === 1) return;
    const all = this.texels.subarray(2 * ROW + 4 * FIRST_BOUNDS_TEXEL, 3 * ROW);
    all.set(bounds, 4 * layer);
    all.fill(0, 4 * MAX_LAYERS);
    for (let at = 0; at < 4 * MAX_LAYERS; at++) all[4 * MAX_LAYERS + (at % 4)] += all[at];
  }

  private record(map: number): Float32Array | undefined {
    return this.rows > 1 ? this.texels.subarray(2 * ROW + 36 * map, 2 * ROW + 36 * (map + 1)) : undefined;
  }

  private profile(map: number): Float32Array {
    const row = map === 0 ? 0 : 2 + map;
    return this.texels.subarray(ROW * row, ROW * (row + 1));
  }
}
