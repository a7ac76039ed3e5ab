import { crc32 } from "node:zlib";
import { MeshBasicMaterial, MeshStandardMaterial } from "three";
import { expect, test } from "vitest";
import { engrave, PROFILES, Relief } from "../src/index.js";
import { BADGE, LAYERS, read, run } from "./support.js";

const CUT = "--grid 32 --fills sink --reach 6 --format 2";

test.each(Object.keys(PROFILES) as (keyof typeof PROFILES)[])("%s gives the table that graver encodes", (profile) => {
  run("encode", BADGE, `${CUT} --width 2 -o before.gvm`);
  run("encode", BADGE, `${CUT} --width 5 --depth 3 --profile ${profile} -o after.gvm`);
  const [relief, truth] = ["before.gvm", "after.gvm"].map((name) => Relief.parse(read(name)));
  relief.set({ width: 5, depth: 3, profile });
  const [found, wanted] = [relief, truth].map(({ map: { table } }) => [
    ...table.params,
    ...table.texels.subarray(0, 4096),
  ]);
  const unlike = found.filter((number, at) => Math.abs(number - wanted[at]) > 1e-3 * (1 + Math.abs(wanted[at])));
  // A corner within a step, and a bead's upright rim, have no one slope.
  expect(unlike.length).toBeLessThanOrEqual(profile === "bead" ? 20 : 0);
});

test.each([BADGE, LAYERS])("a damaged map is refused by name", (input) => {
  run("encode", input, "--grid 32 -o whole.gvm");
  const whole = Buffer.from(read("whole.gvm"));
  const open = (bytes: Buffer) => () => Relief.parse(new Uint8Array(bytes).buffer, "logo.gvm");
  const changed = (at: number, word: number, mendsChecksum: boolean) => {
    const bytes = Buffer.from(whole);
    bytes.writeUInt32LE(word, at);
    if (mendsChecksum) bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
    return bytes;
  };
  expect(open(whole)).not.toThrow();
  for (const length of [0, 10, 30, whole.length - 8])
    expect(open(whole.subarray(0, length))).toThrow(/^Graver cannot read logo.gvm: it is/);
  expect(open(changed(8, 3, false))).toThrow("version 3");
  expect(open(changed(2000, 12345, false))).toThrow("checksum");
  expect(open(changed(32, 0xffffffff, true))).toThrow("runs past its end");
  expect(open(changed(whole.indexOf("SQRS"), 0, true))).toThrow("has no SQRS");
  expect(open(changed(whole.indexOf("PARM") + 16, 0x7fc00000, true))).toThrow("not finite");
  if (input === LAYERS) {
    // The first step now carries on to itself.
    const step = whole.indexOf("PROF") + 16 + 16 * 1024;
    whole.writeFloatLE(2, step + 4);
    expect(open(changed(step + 8, 0, true))).toThrow("layers do not add up");
  }
});

test("what is out of range is refused, and changes nothing", () => {
  run("encode", LAYERS, "--grid 32 -o layers.gvm");
  const relief = Relief.parse(read("layers.gvm"));
  const [plate, beads] = relief.cuts;
  expect([plate.width, plate.depth, plate.maxWidth].map(Math.round)).toEqual([4, 2, 8]);
  for (const change of [{ width: 9 }, { width: 0 }, { depth: Number.NaN }, { width: 2, profile: () => Number.NaN }]) {
    expect(() => plate.set(change)).toThrow(RangeError);
  }
  expect(() => beads.set({ width: 1 })).toThrow("part of its map");
  expect(() => relief.set({ width: 1 })).toThrow("part of its map");
  expect(plate.width).toBeCloseTo(4);

  expect(() => engrave(new MeshBasicMaterial() as never, relief)).toThrow("cannot engrave a MeshBasicMaterial");
  const material = new MeshStandardMaterial();
  const key = material.customProgramCacheKey();
  engrave(material, relief);
  const undo = engrave(material, relief, { channel: 1 });
  expect(material.customProgramCacheKey()).not.toBe(key);
  undo();
  expect(material.customProgramCacheKey()).toBe(key);
});
