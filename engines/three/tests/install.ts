/** Before any test: packs the package, and builds the tests' page and the example against the installed archive. */

import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    /** The folder that the browser is served, where the tests also put their files. */
    site: string;
  }
}

export default async function install(project: TestProject): Promise<() => void> {
  const root = mkdtempSync(join(tmpdir(), "graver-three-"));
  const npm = (cwd: string, ...words: string[]) =>
    execFileSync("npm", [...words, "--silent"], { cwd, encoding: "utf8" });
  const archive = npm(".", "pack", "--pack-destination", root).trim().split("\n").at(-1);
  const { version } = JSON.parse(readFileSync("node_modules/three/package.json", "utf8"));
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  npm(root, "install", "--prefer-offline", "--no-audit", `./${archive}`, `three@${version}`);

  cpSync("example", root, { recursive: true });
  cpSync("tests/page.ts", join(root, "page.ts"));
  writeFileSync(
    join(root, "page.html"),
    '<link rel="icon" href="data:,"><script type="module" src="page.ts"></script>',
  );
  const input = ["index.html", "page.html"].map((name) => join(root, name));
  await build({ root, configFile: false, logLevel: "error", build: { rolldownOptions: { input } } });
  project.provide("site", join(root, "dist"));
  return () => rmSync(root, { recursive: true });
}
