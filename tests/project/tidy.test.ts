import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { diskFiles, PACKAGE_ROOT } from "../../cli/disk.ts";
import { readSource } from "../../hdl/files.ts";
import { format } from "../../hdl/format.ts";

const read = (path) => readFileSync(path, "utf8");
const below = (folder, ending) =>
  readdirSync(join(PACKAGE_ROOT, folder), { recursive: true })
    .filter((path) => path.endsWith(ending) && !path.includes("node_modules"))
    .map((path) => join(PACKAGE_ROOT, folder, path));

// The catalog and the library's index scan these files by their layout, and a bundled file's syntax is checked nowhere else.
test("every bundled .lw file parses, and is formatted", () => {
  const sources = [...below("hdl", ".lw"), ...below("machines", ".lw")].map((path) => readSource(diskFiles, path));
  expect(sources.length).toBeGreaterThan(20);
  expect(sources.filter((source) => format(source) !== source.text).map(({ path }) => path)).toEqual([]);
});

test("every link in the manual leads to a file, and to a heading if it names one", () => {
  const anchors = (path) =>
    Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .trim()
        .toLowerCase()
        .replace(/[^\w\- ]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [join(PACKAGE_ROOT, "README.md"), ...below("docs", ".md"), ...below("machines", ".md")].flatMap(
    (page) => {
      const prose = read(page).replace(/```.*?```|`.*?`/gs, "");
      return Array.from(prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)).flatMap(([link, file, anchor]) => {
        const path = file ? join(dirname(page), file) : page;
        return existsSync(path) && (!anchor || anchors(path).includes(anchor)) ? [] : `${page}: ${link}`;
      });
    },
  );
  expect(broken).toEqual([]);
});
