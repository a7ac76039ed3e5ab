/** Cross-sections: a height in units of the depth, from the curve at t = 0 to the rim at t = 1. */

import { PROFILE_STEPS } from "./table.js";

type Height = (t: number) => number;

/** A cubic from one height and slope to another, over a span of t. */
function cubic(start: number, end: number, heights: [number, number], slopes: [number, number]): Height {
  const [length, chord] = [end - start, (heights[1] - heights[0]) / (end - start)];
  const [square, cube] = [3 * chord - 2 * slopes[0] - slopes[1], slopes[0] + slopes[1] - 2 * chord];
  return (t) => {
    const u = (t - start) / length;
    return heights[0] + length * u * (slopes[0] + u * (square + u * cube));
  };
}

// The slope where the ogee's walls turn: a harmonic mean of its chords.
const OGEE_SLOPE = 1.95 / (0.95 / (0.44 / 0.35) + 1 / 0.4);
const ogeeFoot = cubic(0, 0.35, [-1, -0.56], [0.88 / 0.35 - OGEE_SLOPE, OGEE_SLOPE]);
const ogeeWaist = cubic(0.35, 0.65, [-0.56, -0.44], [OGEE_SLOPE, OGEE_SLOPE]);

/** Those that `graver` knows by the same names. */
export const PROFILES = {
  "v-groove": (t) => t - 1,
  "u-groove": (t) => t * t - 1,
  ditch: (t) => -0.5 * (1 + Math.cos(Math.PI * t)),
  ridge: (t) => 1 - t,
  bead: (t) => Math.sqrt(1 - t * t),
  ogee: (t) => (t < 0.35 ? ogeeFoot(t) : t < 0.65 ? ogeeWaist(t) : -1 - ogeeFoot(1 - t)),
  chamfer: (t) => Math.max(t - 0.375, 0) / 0.625 - 1,
  channel: (t) => (Math.max(t - 0.625, 0) / 0.375) ** 2 - 1,
  "double-line": (t) => Math.min(1.6 * Math.abs(t - 0.625) - 0.6, 0),
  "stitch-welt": (t) => (t < 0.5625 ? 0.7 - 1.05 * (t / 0.5625) ** 2 : -0.35 * ((1 - t) / 0.4375) ** 2),
} satisfies Record<string, Height>;

/** A profile's name, or your own height for each t from 0 to 1. It should end at 0. */
export type Profile = keyof typeof PROFILES | Height;

/** Slopes are taken within each step, so a corner between two steps stays sharp. */
export function profileTable(profile: Profile): Float32Array {
  if (typeof profile !== "function" && !Object.hasOwn(PROFILES, profile)) {
    throw new RangeError(`there is no profile ${profile}; use one of ${Object.keys(PROFILES).join(", ")}`);
  }
  const height: Height = typeof profile === "function" ? profile : PROFILES[profile];
  const table = new Float32Array(4 * PROFILE_STEPS);
  for (let step = 0; step < PROFILE_STEPS; step++) {
    const [start, middle, end] = [0, 0.5, 1].map((share) => height((step + share) / PROFILE_STEPS));
    const [leaving, arriving] = [4 * middle - 3 * start - end, 3 * end + start - 4 * middle];
    table.set([start, leaving * PROFILE_STEPS, end, arriving * PROFILE_STEPS], 4 * step);
  }
  if (!table.every(Number.isFinite)) throw new RangeError("a profile must be finite from t = 0 to 1");
  return table;
}
