/** A `.gvm` file of either version, laid out for `shaders/bindings.glsl`. */

import { type Container, damaged, openContainer } from "./container.js";
import { type Layer, PROFILE_STEPS, Table } from "./table.js";

/** The texture of words is this many texels wide, with four words in each. */
export const WORDS_WIDTH = 2048;
const MASK_WORDS = 11 * 2048;
const RECORD_WORDS = 34;

/** One of the file's maps, of which a layer has one or two. */
export interface MapHead {
  texelPx: number;
  reachPx: number;
  slices: number;
  hasAreas: boolean;
  hasTriangles: boolean;
  isSwept: boolean;
  hasPattern: boolean;
}

export interface Level {
  data: Uint16Array;
  width: number;
  height: number;
}

export interface FeatureMap {
  /** The corners, the cells and the three pools, in whole rows. */
  words: Uint32Array;
  /** For the corners and for the cells: the first word, and the words in a texel, a row and a slice. */
  cornerLayout: number[];
  cellLayout: number[];
  /** The first words of the arcs, the list entries, the segments and the mask. */
  poolStarts: number[];
  slices: number;
  heads: MapHead[];
  table: Table;
  layers: Layer[];
  means: Level[];
  squares: Level[];
  /** The decoder's switches that it has no use for. */
  unused: string[];
}

/** Where the two versions differ. */
interface Grid {
  records: Uint32Array[];
  corners: Uint32Array[];
  cells: Uint32Array[];
  cornerSteps: number[];
  cellSteps: number[];
  slices: number;
  profileRows: number;
  levels: [width: number, height: number, count: number];
}

export function readFeatureMap(buffer: ArrayBuffer): FeatureMap {
  const file = openContainer(buffer);
  const grid = file.version === 1 ? denseGrid(file) : tiledGrid(file);
  const pools = ["ARCS", "LIST", "SEGS"].map((tag) => file.chunk(tag));
  const { words, starts } = packed([grid.corners, grid.cells, ...pools.map((pool) => [pool])]);
  const heads = grid.records.map(readHead);
  const table = new Table(
    floats(file.chunk("PARM", 12)),
    floats(file.chunk("PROF", 4 * PROFILE_STEPS * grid.profileRows)),
  );
  const layers = table.layers(heads.length);
  const any = (has: (head: MapHead) => boolean) => heads.some(has);
  const needs = {
    FORMAT_1: file.version === 1,
    FORMAT_2: file.version === 2,
    WIDE_CORNERS: grid.cornerSteps[0] === 2,
    NARROW_CORNERS: grid.cornerSteps[0] === 1,
    CUT_CELLS: pools[0].length > 0,
    LIST_CELLS: pools[2].length > 0,
    ARC_PAIRS: any((head) => head.hasTriangles),
    FILLS: any((head) => head.hasAreas),
    TWO_LAYERS: any((head) => head.slices > 1),
    SWEEPS: any((head) => head.isSwept),
    EVEN_CUTS: any((head) => !head.isSwept),
    PATTERNS: any((head) => head.hasPattern),
    WRAPS: heads.some((_, map) => table.page(map).wrap.includes(1)),
    LAYERS: heads.length > 1 || !layers[0].adds,
    BLENDS: layers.some((layer) => !layer.adds),
    CHAINS: layers.some((layer, bit) => layer.isClipped || layer.maps.length > 1 || layer.maps[0] !== bit),
  };
  return {
    words,
    cornerLayout: [starts[0], ...grid.cornerSteps],
    cellLayout: [starts[1], ...grid.cellSteps],
    poolStarts: [...starts.slice(2), starts[3] + Math.max(pools[1].length - MASK_WORDS, 0)],
    slices: grid.slices,
    heads,
    table,
    layers,
    means: readLevels(file, "MEAN", grid.levels),
    squares: readLevels(file, "SQRS", grid.levels),
    unused: Object.entries(needs).flatMap(([name, isNeeded]) => (isNeeded ? [] : [name])),
  };
}

function denseGrid(file: Container): Grid {
  const head = file.chunk("HEAD", 20);
  const [across, down, slices] = head.subarray(9, 12);
  if (slices < 1 || slices > 2) throw damaged(`it has ${slices} slices`);
  const [row, slice] = [across + 1, (across + 1) * (down + 1)];
  const each = (tag: string, words: number) => Array.from({ length: slices }, (_, at) => file.chunk(tag + at, words));
  const [width, height] = [Math.ceil(across / 2), Math.ceil(down / 2)];
  return {
    records: [head],
    corners: each("COR", 2 * slice),
    cells: each("CEL", slice),
    cornerSteps: [2, 2 * row, 2 * slice],
    cellSteps: [1, row, slice],
    slices,
    profileRows: 1,
    levels: [width, height, 32 - Math.clz32(Math.max(width, height))],
  };
}

function tiledGrid(file: Container): Grid {
  const [width, height, cornerWords, across, down, slices, ...levels] = file.chunk("SIZE", 9);
  const maps = file.chunk("MAPS");
  const count = maps.length / RECORD_WORDS;
  if (count < 1 || !Number.isInteger(count)) throw damaged("MAPS has the wrong size");
  if (cornerWords < 1 || cornerWords > 2) throw damaged(`a corner has ${cornerWords} words`);
  return {
    records: Array.from({ length: count }, (_, map) => maps.subarray(RECORD_WORDS * map, RECORD_WORDS * (map + 1))),
    corners: [file.chunk("ATLS", width * height * cornerWords)],
    cells: [file.chunk("TILE", 2 * across * down * slices)],
    cornerSteps: [cornerWords, cornerWords * width, 0],
    cellSteps: [2, 2 * across, 2 * across * down],
    slices,
    profileRows: 2 + count,
    levels: [levels[0], levels[1], levels[2]],
  };
}

function readHead(record: Uint32Array): MapHead {
  const lengths = new Float64Array(record.buffer, record.byteOffset, record.length / 2);
  return {
    texelPx: Math.max(lengths[0], lengths[1]) / record[8],
    reachPx: lengths[2],
    slices: record[11],
    hasAreas: (record[12] & 2) !== 0,
    hasTriangles: record[13] === 2 || record[13] === 3,
    // A record of version 1 ends before these.
    isSwept: (lengths[10] ?? 0) > 0,
    hasPattern: ((record[24] ?? 0) & 2) !== 0,
  };
}

function readLevels(file: Container, tag: string, [finestWidth, finestHeight, count]: Grid["levels"]): Level[] {
  if (count < 1 || count > 16 || finestWidth * finestHeight === 0) throw damaged("its levels have no size");
  const sizes = Array.from({ length: count }, (_, level) =>
    [finestWidth, finestHeight].map((side) => Math.max(side >>> level, 1)),
  );
  const chunk = file.chunk(tag, 2 * sizes.reduce((sum, [width, height]) => sum + width * height, 0));
  let start = chunk.byteOffset;
  return sizes.map(([width, height]) => {
    const data = new Uint16Array(chunk.buffer, start, 4 * width * height);
    start += data.byteLength;
    return { data, width, height };
  });
}

/** Each run of chunks starts at a whole texel. */
function packed(runs: Uint32Array[][]): { words: Uint32Array; starts: number[] } {
  const starts = [0];
  for (const [index, run] of runs.entries()) {
    starts.push(starts[index] + 4 * Math.ceil(run.reduce((sum, chunk) => sum + chunk.length, 0) / 4));
  }
  const rowWords = 4 * WORDS_WIDTH;
  const words = new Uint32Array(rowWords * Math.ceil((starts.pop() ?? 0) / rowWords));
  for (const [index, run] of runs.entries()) {
    for (const [rank, chunk] of run.entries()) words.set(chunk, starts[index] + rank * chunk.length);
  }
  return { words, starts };
}

function floats(words: Uint32Array): Float32Array {
  const numbers = new Float32Array(words.slice().buffer);
  if (!numbers.every(Number.isFinite)) throw damaged("its cut is not finite");
  return numbers;
}
