import { defineConfig } from "vitest/config";

const outside = ["tests/browser/**", "tests/conformance/**"];

// No test changes a module's state, so files share their worker's modules: loading them anew costs more than most tests.
const shared = { isolate: false, testTimeout: 300_000, hookTimeout: 300_000, experimental: { fsModuleCache: true } };

function project(name: string, folder: string, exclude: string[] = []) {
  return { test: { name, include: [`${folder}/**/*.test.ts`], exclude, ...shared } };
}

export default defineConfig({
  test: {
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      project("unit", "tests", outside),
      project("browser", "tests/browser"),
      project("conformance", "tests/conformance"),
    ],
  },
});
