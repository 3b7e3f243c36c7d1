import { defineConfig } from "vitest/config";

const outside = ["tests/browser/**", "tests/conformance/**"];

function project(name: string, folder: string, exclude: string[] = []) {
  return { test: { name, include: [`${folder}/**/*.test.ts`], exclude, testTimeout: 300_000, hookTimeout: 300_000 } };
}

export default defineConfig({
  test: {
    projects: [
      project("unit", "tests", outside),
      project("browser", "tests/browser"),
      project("conformance", "tests/conformance"),
    ],
  },
});
