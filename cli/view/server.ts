// Serves the viewer to this computer only. No request names a path on disk: all answers come from memory.
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { fail } from "../../hdl/diagnostics.ts";
import { PROJECT_FILE, type Site } from "./site.ts";

/** The browser keeps work by address, so the same port is tried first each time. */
export const USUAL_PORT = 7400;

export interface ViewServer {
  readonly url: string;
  /** Replaces project.json, and tells the open pages. */
  publish(project: string): void;
  close(): Promise<void>;
}

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};

const HEADERS = {
  "Cache-Control": "no-store",
  // The page states its own policy. This one binds the workers too, and keeps the page out of others' frames.
  "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  // Tells the page that /changes exists, which on a static host it does not.
  "Latchwork-Live": "1",
};

/** Another Host means that a foreign name was pointed at this computer; another Origin, that a foreign page asks. */
function isOwn({ headers: { host = "", origin } }: IncomingMessage, port: number): boolean {
  const match = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(host);
  return match !== null && Number(match[1] ?? 80) === port && (origin === undefined || origin === `http://${host}`);
}

async function listen(server: Server, port: number | undefined): Promise<number> {
  for (const wanted of port === undefined ? [0, 1, 2, 3].map((i) => USUAL_PORT + i).concat(0) : [port]) {
    try {
      await once(server.listen(wanted, "127.0.0.1"), "listening");
      return (server.address() as AddressInfo).port;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "EADDRINUSE" && code !== "EACCES") throw error;
    }
  }
  return fail("port-in-use", undefined, `port ${port} is in use or reserved`, "choose another, or leave out --port");
}

export async function serve(site: Site, firstProject: string, wantedPort?: number): Promise<ViewServer> {
  const pages = new Set<ServerResponse>();
  let project = firstProject;

  function answer(request: IncomingMessage, response: ServerResponse): ServerResponse {
    const refuse = (status: number, text: string): ServerResponse =>
      response.writeHead(status, { ...HEADERS, "Content-Type": "text/plain" }).end(`${text}\n`);
    if (!isOwn(request, port)) return refuse(403, `Open http://127.0.0.1:${port}/ instead.`);
    if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, "This server is read-only.");
    const name = (request.url ?? "/").split("?")[0].slice(1) || "index.html";
    if (name === "changes") {
      response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" }).write("data: open\n\n");
      pages.add(response);
      return response.on("close", () => pages.delete(response));
    }
    const body = name === PROJECT_FILE ? project : site.get(name);
    if (body === undefined) return refuse(404, "There is no such page.");
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    return response.writeHead(200, { ...HEADERS, "Content-Type": type }).end(body);
  }

  const server = createServer(answer);
  const port = await listen(server, wantedPort);
  return {
    url: `http://127.0.0.1:${port}/`,
    publish(changed) {
      if (changed === project) return;
      project = changed;
      for (const page of pages) page.write("data: changed\n\n");
    },
    async close() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
