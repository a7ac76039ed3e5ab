import { readFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { BADGE, onSite, run, useBrowser } from "./support.js";

const tab = useBrowser("index.html");

/** The upper part of the picture, as what lies left of the split and what lies right of it. */
async function halves(): Promise<string[]> {
  await tab.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const { data, width, channels } = decode(
    await tab.page.screenshot({ clip: { x: 0, y: 40, width: 480, height: 110 } }),
  );
  return [true, false].map((isLeft) =>
    data.filter((_, at) => Math.floor(at / channels) % width < width / 2 === isLeft).join(),
  );
}

async function drop(name: string, bytes: Buffer): Promise<void> {
  await tab.page.evaluate(
    ([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    },
    [name, [...bytes]] as const,
  );
}

test("a dropped model orbits, and a slider changes only the live half", async () => {
  const { page } = tab;
  run("export", BADGE, "--width 3 --grid 64 --size 64 --live -o badge.glb");
  await drop("badge.glb", readFileSync(onSite("badge.glb")));
  await page.getByText("Drag to orbit").waitFor();
  const before = await halves();
  await page.getByLabel("Width").press("End");
  const after = await halves();
  expect([after[0] === before[0], after[1] === before[1]]).toEqual([false, true]);

  await page.mouse.move(400, 200);
  await page.mouse.down();
  await page.mouse.move(380, 210);
  await page.mouse.up();
  expect((await halves())[1] === after[1]).toBe(false);

  await drop("notes.txt", Buffer.from("no model"));
  await page.getByText("Cannot open notes.txt").waitFor();
  await page.goto("http://localhost/index.html?model=badge.glb");
  await page.getByText("badge.glb. Drag to orbit").waitFor();
  expect((await halves())[1] === before[1]).toBe(true);
});
