import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { validateBytes } from "gltf-validator";
import { beforeAll, expect, test } from "vitest";
import { arm } from "./arm.js";
import type { ModelView } from "./page.js";
import { BADGE, LAYERS, onSite, ROOT, read, run, shareWithin, useBrowser, vectors } from "./support.js";

const tab = useBrowser("page.html");
const draw = (view: ModelView) => tab.page.evaluate((view) => graver.model(view), view);

const CUT = "--width 4 --depth 3 --profile ditch --grid 96";
const MUG = join(ROOT, "assets/mug.obj");
const FRONT = { from: [0.2, 0.1, 1], size: 256 } satisfies Partial<ModelView>;

beforeAll(() => {
  run("cells", "--mesh", `${MUG} --size 25% -o cells.toml`);
  writeFileSync(onSite("arm.gltf"), arm({ bends: true }));
  writeFileSync(onSite("mirrored.gltf"), arm({ isMirrored: true }));
  writeFileSync(onSite("unmirrored.gltf"), arm({}));
  const layer = (rest: string) => `[[layer]]\nfile = ${JSON.stringify(BADGE)}\nprofile = "ditch"\nwidth = 4\n${rest}\n`;
  const layers = [
    layer("depth = 2"),
    layer('place = "front"\npage-size = "45%"\nrotate = 30\nblend = "lowest"'),
    layer('place = [0.3, -0.3, 0.9]\npage-size = "30%"\ndepth = -3\nmaterial = "gold"'),
  ];
  writeFileSync(onSite("labels.toml"), `version = 2\n${layers.join("")}`);
});

test.each([
  ["a page that is turned in a model's UVs", BADGE, `${CUT} --mesh torus --rotate 25 --scale 0.7 --repeat`, 0],
  ["a label on an OBJ file", BADGE, `${CUT} --mesh ${MUG} --place front --page-size 60%`, 0],
  ["cells all over a model", "cells.toml", "--width 2% --depth 1.5% --profile ditch --grid 128", 0],
  ["labels over one another", "labels.toml", "--mesh sphere --grid 96", 0],
  ["a label on a glTF file that bends", BADGE, `${CUT} --mesh arm.gltf --place front --page-size 70% --rotate 70`, 0.7],
  ["a label under a mirrored node", BADGE, `${CUT} --mesh mirrored.gltf --place front --page-size 60%`, 0],
])("%s is valid, and looks like its baked maps", async (name, input, flags, bend) => {
  run("export", input, `${flags} --size 768 --live -o live.glb`);
  const { issues } = await validateBytes(new Uint8Array(read("live.glb")));
  expect(issues.messages.filter((message) => message.severity === 0)).toEqual([]);

  // three.js itself lights a normal map wrongly under a mirror, so that tube is compared with its twin.
  const truth = flags.includes("mirrored.gltf") ? "twin.glb" : "live.glb";
  if (truth === "twin.glb") run("export", input, `${flags.replace("mirrored", "unmirrored")} --size 768 -o twin.glb`);
  const view = { ...FRONT, url: "live.glb", bend };
  const [live, baked] = [await draw({ ...view, isLive: true }), await draw({ ...view, url: truth, isLive: false })];
  const bare = vectors((await draw({ ...view, isLive: true, change: { depth: 0 } })).pixels);
  expect([live.isLive, baked.isLive]).toEqual([true, false]);
  const isCut = vectors(baked.pixels).map((normal, at) => normal.length() > 0 && normal.angleTo(bare[at]) > 0.2);
  const cuts = (pixels: number[]) => vectors(pixels).filter((_, at) => isCut[at]);
  const share = shareWithin(8, cuts(live.pixels), cuts(baked.pixels));
  console.log(`${name}: ${(100 * share).toFixed(1)}% of ${cuts(live.pixels).length} cut pixels within 8 degrees`);
  expect(cuts(live.pixels).length).toBeGreaterThan(1000);
  expect(share).toBeGreaterThan(0.9);
});

test.each([
  ["inlays and shade", LAYERS, "--material slate --darkening 0.8"],
  ["wire", BADGE, "--material wire --width 3"],
])("%s have the colours of their baked maps", async (_, input, flags) => {
  run("export", input, `${flags} --grid 96 --size 512 --live -o colour.glb`);
  run("export", input, "--material slate --growth 0 --size 8 -o plain.glb");
  const colours = async (url: string, isLive: boolean) =>
    vectors((await draw({ ...FRONT, url, isLive, showsColour: true })).pixels);
  const baked = await colours("colour.glb", false);
  const unlike = (others: typeof baked) => others.filter((colour, at) => colour.distanceTo(baked[at]) > 0.1).length;
  expect(unlike(await colours("colour.glb", true))).toBeLessThan(0.1 * unlike(await colours("plain.glb", false)));
});

test("a model whose map is damaged or newer keeps its baked maps", async () => {
  run("export", BADGE, `${CUT} --size 64 --live -o whole.glb`);
  const view = { ...FRONT, size: 32, url: "bad.glb", isLive: true };
  const baked = await draw({ ...view, url: "whole.glb", isLive: false });
  const whole = Buffer.from(read("whole.glb"));
  const map = whole.indexOf("\x89GVM", 0, "latin1");
  const faults: [number, string, string][] = [
    [map + 999, "??", "checksum is wrong"],
    [map + 8, "\x03", "version 3"],
    [map + 18, "\x7f", "bytes instead of"],
    [whole.indexOf("_GRAVER_FRAME_0"), "_OTHER", "export the model again"],
    [whole.indexOf('"pageFromUv"') + 1, "x", "export the model again"],
  ];
  for (const [at, text, cause] of faults) {
    const bad = Buffer.from(whole);
    bad.write(text, at, "latin1");
    writeFileSync(onSite("bad.glb"), bad);
    expect(await draw(view)).toEqual({ ...baked, error: expect.stringContaining(cause) });
    expect(tab.errors.splice(0)).toEqual([expect.stringContaining(cause)]);
  }
});
