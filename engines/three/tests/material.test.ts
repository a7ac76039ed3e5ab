import { Vector3 } from "three";
import { describe, expect, test } from "vitest";
import type { Sheet } from "./page.js";
import { BADGE, bakedNormals, LAYERS, run, shareWithin, useBrowser, vectors } from "./support.js";

const tab = useBrowser("page.html");
const draw = async (view: Sheet) => vectors(await tab.page.evaluate((view) => graver.sheet(view), view));

const CUT = "--width 3 --depth 2 --fills raise --grid 96";
const SIZE = 160;
/** A 64th of the page, with the crossing in it. */
const CLOSE: Sheet["region"] = [39.25, 29.5, 40.8125, 30.75];

function unmirrored(normals: Vector3[]): Vector3[] {
  return normals.map((_, at) =>
    normals[at - (at % SIZE) + SIZE - 1 - (at % SIZE)].clone().multiply(new Vector3(-1, 1, 1)),
  );
}

describe.each([
  ["version 1", BADGE, CUT, "--format 1"],
  ["version 2", BADGE, CUT, "--format 2"],
  ["the thesis's method", BADGE, `${CUT} --method classic`, "--format 1"],
  ["layers", LAYERS, "--grid 96", "--format 2"],
])("%s", (name, input, cut, format) => {
  test.each([
    [1, undefined],
    [64, CLOSE],
  ])("has the normals of a bake at %ix, on mirrored UVs too", async (zoom, region) => {
    const map = `${name.replace(/\W/g, "")}.gvm`;
    run("encode", input, `${cut} ${format} -o ${map}`);
    const truth = bakedNormals(input, `${cut} --size ${SIZE} ${region ? `--region ${region}` : ""}`);
    const shares = [];
    for (const hasTangents of [false, true]) {
      const view = { map, region, size: SIZE, hasTangents };
      const mirrored = await draw({ ...view, isMirrored: true });
      shares.push(shareWithin(1, await draw(view), truth), shareWithin(1, unmirrored(mirrored), truth));
      expect(shareWithin(1, mirrored, truth)).toBeLessThan(0.9);
    }
    console.log(`${name} at ${zoom}x: ${(100 * Math.min(...shares)).toFixed(2)}% within 1 degree`);
    expect(Math.min(...shares)).toBeGreaterThan(0.99);
  });
});

describe.each([1, 2])("a cut that changes in version %i", (version) => {
  const flags = "--fills raise --grid 320 --reach 6";
  const change = { width: 5, depth: -4, profile: "ogee" } as const;

  test.each([
    ["nearby", SIZE],
    ["from afar", 20],
  ])("is that of a new bake %s", async (_, size) => {
    run("encode", BADGE, `${flags} --width 2 --format ${version} -o change.gvm`);
    run("encode", BADGE, `${flags} --width 5 --depth -4 --profile ogee --format ${version} -o changed.gvm`);
    const truth =
      size === SIZE ? bakedNormals("changed.gvm", `--size ${size}`) : await draw({ map: "changed.gvm", size });
    expect(shareWithin(1, await draw({ map: "change.gvm", size, change }), truth)).toBeGreaterThan(0.99);
    expect(shareWithin(1, await draw({ map: "change.gvm", size }), truth)).toBeLessThan(0.8);
  });
});

test("layers that are turned over are those of a new bake", async () => {
  run("encode", LAYERS, "--grid 96 -o before.gvm");
  const truth = bakedNormals("before.gvm", `--depth -1 --size ${SIZE}`);
  expect(shareWithin(1, await draw({ map: "before.gvm", size: SIZE, change: { depth: -1 } }), truth)).toBeGreaterThan(
    0.99,
  );
  expect(shareWithin(1, await draw({ map: "before.gvm", size: SIZE }), truth)).toBeLessThan(0.9);
});

test("parallax shows what a slanted ray meets, at a new depth too", async () => {
  const region: Sheet["region"] = [30, 22, 50, 38];
  run("encode", BADGE, `${CUT} --format 2 -o deep.gvm`);
  const flags = `--depth 4 --size ${SIZE} --region ${region}`;
  const seen = await draw({ map: "deep.gvm", region, size: SIZE, tilt: Math.PI / 4, change: { depth: 4 } });
  // A bake's rays are lines, so it differs along each edge.
  expect(shareWithin(1, seen, bakedNormals("deep.gvm", `${flags} --seen-from 0,-1,1`))).toBeGreaterThan(0.93);
  expect(shareWithin(1, seen, bakedNormals("deep.gvm", flags))).toBeLessThan(0.8);
});

test("a page repeats, and may have v down", async () => {
  run("encode", BADGE, `${CUT} --format 2 -o repeat.gvm`);
  const mapping = { repeat: [2, 2] as [number, number], flipY: false };
  const seen = await draw({ map: "repeat.gvm", region: [50, 0, 100, 40], size: SIZE, mapping });
  const rows = Array.from({ length: seen.length / SIZE }, (_, row) => seen.slice(SIZE * row, SIZE * (row + 1)));
  const upright = rows.reverse().flatMap((row) => row.map((normal) => normal.setY(-normal.y)));
  expect(shareWithin(1, upright, bakedNormals(BADGE, `${CUT} --size ${SIZE}`))).toBeGreaterThan(0.99);
});

describe("under a light from up the page", () => {
  // In the column at x = 78, the circle's groove has its upper wall, its lower wall and then level ground.
  const [UPPER, LOWER, LEVEL] = [7.5, 10.5, 18.5].map((y) => 100 * Math.floor(y) + 78);
  const light: Sheet["light"] = [0, 1, 1];
  const lambert = (slope: number) => new Vector3(0, slope, 1).normalize().dot(new Vector3(...light).normalize());

  test.each([
    ["a feature map", { map: "lit.gvm" }],
    ["the glTF preset", { preset: "set/badge" }],
  ])("a groove in %s is lit on its lower wall, and takes shadows", async (_, maps) => {
    const cut = "--width 3 --depth 1.5 --grid 96";
    run("encode", BADGE, `${cut} -o lit.gvm`);
    run("bake", BADGE, `${cut} --preset gltf --material plastic --darkening 0 --size 100 --device cpu -o set/`);
    const lit = (await draw({ ...maps, size: 100, light })).map((colour) => colour.x);
    expect(lit[UPPER] / lit[LEVEL]).toBeCloseTo(lambert(-0.5) / lambert(0), 1);
    expect(lit[LOWER] / lit[LEVEL]).toBeCloseTo(lambert(0.5) / lambert(0), 1);
    const shaded = (await draw({ ...maps, size: 100, light, isShaded: true })).map((colour) => colour.x);
    expect([shaded[100 * 30 + 40], shaded[LOWER]]).toEqual([0, lit[LOWER]]);
    expect(lit[100 * 30 + 40]).toBeGreaterThan(0);
  });
});
