import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  build: {
    lib: { entry: "src/index.ts", formats: ["es"], fileName: "index" },
    minify: false,
    rolldownOptions: { external: ["three"] },
  },
  test: {
    include: [mode === "measure" ? "tests/*.measure.ts" : "tests/*.test.ts"],
    globalSetup: "tests/install.ts",
    // A software renderer takes long over each shader, and uses every core.
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
}));
