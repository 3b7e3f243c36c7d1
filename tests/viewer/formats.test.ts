import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { projectFiles, readProject, storeFile, writeProject } from "../../machines/project.ts";
import { projectOfFiles } from "../../viewer/work/opened.ts";
import { decodeShare, encodeShare } from "../../viewer/work/share.ts";
import { firstPlace, MOST_STORED_CHARACTERS, Store } from "../../viewer/work/stored.ts";

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const SAVED = fixture("version-1.latchwork.json");
const LINK = fixture("version-1.link").trim();
const PROJECT = {
  design: "top.lw",
  set: { N: "4" },
  program: "boot.bin",
  files: { "top.lw": "// Größe\n", "boot.bin": { base64: "AP8NCg==" } },
};
const NO_FILES = { read: () => undefined, list: () => [] };

describe("a project file", () => {
  test("of version 1 still opens, and comes back the same", () => {
    expect(readProject(SAVED, "it")).toEqual(PROJECT);
    expect(readProject(writeProject(PROJECT), "it")).toEqual(PROJECT);
    expect(projectFiles(PROJECT, NO_FILES).read("boot.bin")).toEqual(Uint8Array.of(0, 255, 13, 10));
    expect(projectFiles(PROJECT, NO_FILES).read("constructor")).toBeUndefined();
  });

  test.each([
    [SAVED.slice(0, 80), "is damaged or cut short"],
    ["null", "is not a Latchwork project"],
    [SAVED.replace('"version": 1', '"version": 2'), "another version"],
    [SAVED.replace('"4"', "4"), "is damaged at `set.N`"],
    [SAVED.replace("AP8NCg==", "AP8NC"), "is damaged at `files.boot.bin"],
    [" ".repeat(65 << 20), "is larger than 64 MB"],
  ])("that is unfit is refused with its cause, case %#", (text, words) => {
    expect(() => readProject(text, "it")).toThrow(words);
  });

  test("holds text as text however it was saved, and images byte for byte", () => {
    expect(storeFile("a.lw", Buffer.from("\ufeffé\r\n", "utf16le"))).toBe("é\n");
    expect(storeFile("a.asm", Buffer.from("é\r\n\x1a", "latin1"))).toBe("é\n\x1a");
    expect(storeFile("a.bin", Buffer.from("\r\n"))).toEqual({ base64: "DQo=" });
    expect(storeFile("a.out", Buffer.from([127, 69, 76, 70, 1, 2, 1, 0]))).toEqual({ base64: "f0VMRgECAQA=" });
  });
});

describe("picked files", () => {
  const pick = (files: Record<string, string | Buffer>) =>
    projectOfFiles(Object.entries(files).map(([name, text]) => ({ name, bytes: Buffer.from(text) })));

  test("make a design whose top file is the one that no other imports", () => {
    const picked = pick({ "alu.lw": "", "cpu.lw": 'import "alu.lw" // image: "rom.hex"', "rom.hex": "0", "a.asm": "" });
    expect(picked).toMatchObject({ design: "cpu.lw", program: "a.asm" });
    expect(pick({ "a.hex": "00" })).toEqual({ program: "a.hex", files: { "a.hex": "00" } });
  });

  test("go to the options that know their names, and are then no program", () => {
    const sort = (...names) =>
      projectOfFiles(
        names.map((name) => ({ name, bytes: Buffer.from("") })),
        [["define", /\.def$/i]],
      );
    expect(sort("a.def", "B.DEF")).toMatchObject({ program: undefined, options: { define: ["a.def", "B.DEF"] } });
    expect(sort("a.def", "prog")).toMatchObject({ program: "prog", options: { define: ["a.def"] } });
  });

  test("are known for a project under any name and encoding", () => {
    expect(pick({ "copy (2).json": Buffer.from(`\ufeff${SAVED}`, "utf16le") })).toEqual(PROJECT);
  });
});

describe("a link", () => {
  test("of version 1 still opens, and comes back the same", async () => {
    expect(await decodeShare(LINK)).toEqual(PROJECT);
    const link = await encodeShare(PROJECT);
    expect(link).toMatch(/^1\.[\w-]+$/);
    expect(await decodeShare(link)).toEqual(PROJECT);
  });

  test.each([
    [LINK.slice(0, -12), "damaged or cut short"],
    ["1.%%%", "damaged or cut short"],
    ["", "damaged or cut short"],
    [`2${LINK.slice(1)}`, "another version"],
    [`1.${deflateSync(Buffer.alloc(16 << 20)).toString("base64url")}`, "too large for a link"],
  ])("that is unfit is refused with its cause, case %#", async (link, words) => {
    await expect(decodeShare(link)).rejects.toThrow(words);
  });

  test("is not made of a project that would not fit in one", async () => {
    const files = { "noise.hex": randomBytes(60_000).toString("hex") };
    await expect(encodeShare({ files })).rejects.toThrow("save it as a file");
  });
});

describe("the browser's storage", () => {
  function shelved(items = new Map<string, string>()) {
    const shelf = () => ({
      length: items.size,
      key: (index: number) => [...items.keys()][index],
      getItem: (key: string) => items.get(key) ?? null,
      setItem: (key: string, text: string) => void items.set(key, text),
      removeItem: (key: string) => void items.delete(key),
    });
    return { items, store: new Store(shelf, "/course/") };
  }

  test("of version 1 is still read", () => {
    const { items, store } = shelved();
    for (const [kind, data] of Object.entries(JSON.parse(fixture("version-1.storage.json"))))
      items.set(`latchwork:/course/:${kind}:design=dlxj`, JSON.stringify(data));
    expect(store.work("design=dlxj")?.edits).toEqual({ "mine.asm": { content: "done: j done\n" } });
    expect(store.place("design=dlxj")).toMatchObject({ view: { path: "core.path" }, radix: "signed", cycle: 12 });
    expect(store.all().map(([id]) => id)).toEqual(["design=dlxj"]);
  });

  test("sets aside what it cannot read, so that a new edit does not overwrite it", () => {
    const { items, store } = shelved();
    items.set(store.keyOf("work", "a"), '{"version":2}');
    items.set(store.keyOf("place", "a"), "{");
    expect([store.work("a"), store.place("a")]).toEqual([undefined, firstPlace()]);
    store.keep("work", "a", { edits: {}, savedAt: 0 });
    expect(items.get(store.keyOf("unread", "a"))).toBe('{"version":2}');
  });

  test("says when work does not fit, or when there is no storage", () => {
    const large = { edits: { a: { content: "x".repeat(MOST_STORED_CHARACTERS) } }, savedAt: 0 };
    expect(shelved().store.keep("work", "a", large)).toBe(false);
    const denied = new Store(() => {
      throw new Error("denied");
    }, "/");
    expect([denied.keep("work", "a", { edits: {}, savedAt: 0 }), denied.work("a"), denied.all()]).toEqual([
      false,
      undefined,
      [],
    ]);
  });
});
