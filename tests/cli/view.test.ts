import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { collect } from "../../cli/view/collect.ts";
import { serve } from "../../cli/view/server.ts";
import { readSite, writeSite } from "../../cli/view/site.ts";
import { Watch } from "../../cli/view/watch.ts";
import { latchwork, recordingTerminal, scratch } from "../support/cli.ts";

const SITE = { "index.html": '<meta name="generator" content="Latchwork" />', "assets/app.js": "// app" };
const TOP = 'import "parts/half.lw"\nmodule Top {\n  in a\n  out y\n  y = Half(a)\n}\n';
const HALF = "module Half {\n  in a\n  out y\n  y = not(a)\n}\n";

async function started() {
  const pathOf = scratch({
    ...Object.fromEntries(Object.entries(SITE).map(([k, v]) => [`site/${k}`, v])),
    secret: "s",
  });
  const server = await serve(readSite(pathOf("site")), "first", 0);
  onTestFinished(() => server.close());
  const { port, host } = new URL(server.url);
  const ask = (path: string, headers: Record<string, string> = {}, method = "GET") =>
    new Promise<{ status?: number; body: string; headers: Record<string, unknown> }>((done, failed) => {
      const call = request({ host: "127.0.0.1", port, path, headers, method }, async (response) => {
        const body = Buffer.concat(await response.toArray()).toString();
        done({ status: response.statusCode, body, headers: response.headers });
      });
      call.on("error", failed).end();
    });
  return { server, ask, port, host, pathOf };
}

describe("the server", () => {
  test("serves the page, its assets and the project, on loopback", async () => {
    const { server, ask, port, host } = await started();
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await ask("/")).toMatchObject({ status: 200, body: SITE["index.html"] });
    expect((await ask("/assets/app.js?v=1")).headers["content-type"]).toMatch(/^text\/javascript/);
    expect((await ask("/project.json", { Origin: `http://${host}` })).body).toBe("first");
    expect((await ask("/project.json", { Host: `localhost:${port}` })).body).toBe("first");
    expect((await ask("/")).headers["content-security-policy"]).toContain("frame-ancestors 'none'");
  });

  test("refuses other Host and Origin headers, whatever the path", async () => {
    const { ask, port, host } = await started();
    const hosts = [
      "other.test",
      `other.test:${port}`,
      `localhost.other.test:${port}`,
      "127.0.0.1",
      `${host}.other.test`,
    ];
    const origins = ["http://other.test", "null", `https://${host}`, `http://127.0.0.1:${Number(port) + 1}`];
    for (const headers of [...hosts.map((Host) => ({ Host })), ...origins.map((Origin) => ({ Origin }))]) {
      for (const path of ["/", "/project.json", "/changes"]) {
        const { status, body } = await ask(path, headers);
        expect([status, body.includes("first")], JSON.stringify(headers)).toEqual([403, false]);
      }
    }
  });

  test("serves no other file, and changes nothing", async () => {
    const { ask, pathOf } = await started();
    const paths = [
      "/../secret",
      "/%2e%2e/secret",
      "/assets/../../secret",
      "/..\\secret",
      `/${encodeURI(pathOf("secret"))}`,
    ];
    for (const path of [...paths, "/assets", "/%", "/__proto__"]) expect((await ask(path)).status, path).toBe(404);
    for (const method of ["POST", "PUT", "DELETE"]) expect((await ask("/project.json", {}, method)).status).toBe(405);
  });

  test("tells an open page of a change, but not of the same project again", async () => {
    const { server, ask } = await started();
    const stream = (await fetch(`${server.url}changes`)).body?.pipeThrough(new TextDecoderStream()).getReader();
    expect((await stream?.read())?.value).toBe("data: open\n\n");
    server.publish("first");
    server.publish("second");
    expect((await stream?.read())?.value).toBe("data: changed\n\n");
    expect((await ask("/project.json")).body).toBe("second");
    await stream?.cancel();
  });

  test("says so when its port is taken", async () => {
    const { port } = await started();
    await expect(serve(new Map(), "", Number(port))).rejects.toThrow(`port ${port} is in use`);
  });
});

describe("a design's own files", () => {
  test("are those that it reads, named from its folder", () => {
    const pathOf = scratch({ "top.lw": TOP, "parts/half.lw": HALF, "answers.lw": HALF, "notes.txt": "private" });
    const { project, problems } = collect({ design: pathOf("top.lw") }, diskFiles);
    expect(problems).toEqual([]);
    expect(project).toEqual({ design: "top.lw", files: { "top.lw": TOP, "parts/half.lw": HALF } });
  });

  test("leave out the bundled ones", () => {
    const pathOf = scratch({ "idle.asm": "done: j done\n" });
    const { project } = collect({ design: "dlxj", program: pathOf("idle.asm") }, diskFiles);
    expect(project).toEqual({ design: "dlxj", program: "idle.asm", files: { "idle.asm": "done: j done\n" } });
  });

  test("are watched even while missing, and when an editor replaces them", async () => {
    const pathOf = scratch({ "top.lw": TOP, "parts/draft": HALF });
    const { paths, problems } = collect({ design: pathOf("top.lw") }, diskFiles);
    expect(problems[0].code).toBe("missing-file");
    const seen: string[][] = [];
    const watch = new Watch(() =>
      seen.push(Object.keys(collect({ design: pathOf("top.lw") }, diskFiles).project.files)),
    );
    onTestFinished(() => watch.close());
    watch.add(paths);
    await vi.waitFor(() => expect(seen).toEqual([["top.lw"]]), 5000);
    renameSync(pathOf("parts/draft"), pathOf("parts/half.lw"));
    await vi.waitFor(() => expect(seen.at(-1)).toEqual(["top.lw", "parts/half.lw"]), 5000);
  });
});

describe("view --out", () => {
  test("replaces its own site, but not somebody else's page", () => {
    const site = readSite(scratch(SITE)());
    const out = scratch();
    const { terminal } = recordingTerminal();
    for (const n of [1, 2]) writeSite(site, `"latchwork-project" ${n}`, out("new/site"), terminal);
    expect(readFileSync(out("new/site/project.json"), "utf8")).toBe('"latchwork-project" 2');
    expect(readFileSync(out("new/site/assets/app.js"), "utf8")).toBe("// app");
    writeFileSync(out("index.html"), "my course");
    expect(() => writeSite(site, "", out(), terminal)).toThrow("is not Latchwork's");
    expect([readFileSync(out("index.html"), "utf8"), existsSync(out("assets"))]).toEqual(["my course", false]);
  });

  test("publishes no design that does not compile", async () => {
    const pathOf = scratch({ "top.lw": TOP });
    const { status, stderr } = await latchwork("view", pathOf("top.lw"), "--out", pathOf("site"));
    expect([status, existsSync(pathOf("site"))]).toEqual([1, false]);
    expect(stderr).toContain("there is no file parts/half.lw");
  });
});

test.each([
  [["dlxjj"], 1, "did you mean `dlxj`?"],
  [["nowhere.lw"], 1, "there is no file nowhere.lw"],
  [["dlxj", "nowhere.asm"], 1, "there is no file nowhere.asm"],
  [["--port", "70000"], 2, "a port is at most 65535"],
])("view %s starts no server", async (args, expected, words) => {
  const { status, stdout, stderr } = await latchwork("view", ...args);
  expect([status, stdout]).toEqual([expected, ""]);
  expect(stderr).toContain(words);
});
