/** Prints the time of a frame against the same material with a normal map. */

import { join } from "node:path";
import { test } from "vitest";
import { ROOT, run, useBrowser } from "./support.js";

const tab = useBrowser("page.html");

test.each(["rosette.svg", "cracked-glass.svg", "coin.toml"])("%s", async (name) => {
  const input = join(ROOT, "assets", name);
  run("encode", input, "--format 2 -o timed.gvm");
  run("bake", "timed.gvm", "--size 1024 --bits 8 --device cpu -o timed.png");
  for (const zoom of [1, 64]) {
    const [baked, ...live] = await tab.page.evaluate((zoom) => graver.frames("timed.gvm", "timed.png", zoom), zoom);
    const [plain, deep] = live.map((time) => (time / baked).toFixed(2));
    console.log(
      `${name} at ${zoom}x: normal map ${baked.toFixed(0)} ms; engraved ${plain} times that, with parallax ${deep}`,
    );
  }
});
