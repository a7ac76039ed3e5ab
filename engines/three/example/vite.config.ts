import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  resolve: { alias: { "graver-three": fileURLToPath(new URL("../src/index.ts", import.meta.url)) } },
  build: { chunkSizeWarningLimit: 2000 },
});
