/** The command, the browser, and comparisons of their pictures. */

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { decode } from "fast-png";
import { type Browser, chromium, type Page } from "playwright-core";
import { Vector3 } from "three";
import { afterAll, afterEach, beforeAll, expect, inject } from "vitest";

export const ROOT = resolve("../..");
export const BADGE = join(ROOT, "engines/drawings/badge.svg");
export const LAYERS = join(ROOT, "engines/drawings/layers.toml");

export function onSite(name: string): string {
  return join(inject("site"), name);
}

export function read(name: string): ArrayBuffer {
  return new Uint8Array(readFileSync(onSite(name))).buffer;
}

/** Runs a subcommand on an input, with flags that spaces separate. */
export function run(command: string, input: string, flags: string): void {
  const binary = process.env.GRAVER ?? "graver";
  execFileSync(binary, [command, input, ...flags.trim().split(/ +/)], { cwd: inject("site"), stdio: "pipe" });
}

/** A page of the site, for the tests of one file. An error in its console fails a test that does not take it. */
export function useBrowser(name: string): { page: Page; errors: string[] } {
  const tab = { errors: [] as string[] } as { page: Page; errors: string[] };
  let browser: Browser;
  beforeAll(async () => {
    const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
    const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
    // Without a GPU this is Mesa's llvmpipe, which compiles many times faster than Chromium's own SwiftShader.
    const args = [`--use-angle=${process.env.ANGLE ?? "gl-egl"}`, "--ignore-gpu-blocklist", "--disable-gpu-watchdog"];
    browser = await chromium.launch({ executablePath, args });
    tab.page = await browser.newPage({ viewport: { width: 480, height: 400 } });
    tab.page.setDefaultTimeout(300_000);
    tab.page.on("console", (message) => message.type() === "error" && tab.errors.push(message.text()));
    tab.page.on("pageerror", (error) => tab.errors.push(error.message));
    await tab.page.route("**/*", (route) => {
      const path = onSite(new URL(route.request().url()).pathname);
      return route.fulfill(existsSync(path) ? { path } : { status: 404 });
    });
    await tab.page.goto(`http://localhost/${name}`);
  });
  afterEach(() => expect(tab.errors.splice(0)).toEqual([]));
  afterAll(() => browser.close());
  return tab;
}

export function bakedNormals(input: string, flags: string): Vector3[] {
  run("bake", input, `${flags} --device cpu -o truth.png`);
  const { data, channels } = decode(read("truth.png"));
  return vectors([...data], channels).map((stored) => stored.divideScalar(32767.5).subScalar(1));
}

export function vectors(pixels: number[], channels = 4): Vector3[] {
  return Array.from({ length: pixels.length / channels }, (_, at) => new Vector3().fromArray(pixels, channels * at));
}

export function shareWithin(degrees: number, found: Vector3[], truth: Vector3[]): number {
  expect(found.length).toBe(truth.length);
  return found.filter((normal, at) => normal.angleTo(truth[at]) <= (degrees * Math.PI) / 180).length / found.length;
}
