// The address's fragment says what is on show: nothing for the served project, `gallery`, `design=NAME` for a
// bundled one, `work=ID` for one kept in this browser, and `share=...` for one in the link itself.
import { type Project, readProject } from "../../machines/project.ts";
import { complain, tell } from "../shell/notice.ts";
import { base, begin, callOf, store } from "./current.ts";
import { decodeShare } from "./share.ts";

let served: Project = { files: {} };

export function servedDesign(): string | undefined {
  return served.design;
}

export function addressOf(id: string): string {
  return id.startsWith("served=") ? "#" : `#${id}`;
}

/** The same project always gets the same name, so a link that is opened again finds the edits made to it. */
function idOf(project: Project): string {
  const text = JSON.stringify(project);
  let [a, b] = [0x811c9dc5, text.length];
  for (let i = 0; i < text.length; i++) {
    a = Math.imul(a ^ text.charCodeAt(i), 0x01000193);
    b = Math.imul(b, 31) + text.charCodeAt(i);
  }
  return `work=${(a >>> 0).toString(36)}${(b >>> 0).toString(36)}`;
}

export function adopt(project: Project, how: "pushState" | "replaceState" = "pushState"): void {
  const id = idOf(project);
  begin(id, project, "own");
  history[how](null, "", addressOf(id));
}

async function follow(): Promise<void> {
  const id = location.hash.slice(1);
  const [, kind, value = ""] = /^(\w*)(?:=(.*))?/s.exec(id) ?? [];
  if (kind === "share") return adopt(await decodeShare(value), "replaceState");
  if (kind === "design") return begin(id, { design: value, files: {} }, "bundled");
  if (kind === "" && served.design !== undefined) return begin(`served=${served.design}`, served, "served");
  const kept = kind === "work" ? store.work(id)?.project : undefined;
  if (kept) return begin(id, kept, "own");
  if (kind === "work") tell("This browser does not hold that work. To pass work on, use Share.", true);
  base.value = undefined;
}

/** Whether the server will tell of changes. */
async function fetchServed(): Promise<boolean> {
  const response = await fetch("project.json", { cache: "no-cache" });
  if (!response.ok) throw new Error(`project.json could not be loaded (${response.status})`);
  served = readProject(await response.text(), "project.json");
  return response.headers.has("Latchwork-Live");
}

async function refetch(): Promise<void> {
  const before = served;
  await fetchServed();
  if (!base.value?.served || JSON.stringify(before) === JSON.stringify(served)) return;
  if (callOf(before) !== callOf(served)) return follow();
  base.value = { ...base.value, project: served };
}

export async function startRoutes(): Promise<void> {
  const go = (): Promise<void> =>
    follow().catch((error) => {
      base.value = undefined;
      complain(error);
    });
  addEventListener("hashchange", go);
  if (await fetchServed().catch(complain)) {
    // Browsers allow a host only six connections, so a tab out of sight gives up its own.
    let changes: EventSource | undefined;
    const listen = (): void => {
      changes?.close();
      changes = document.hidden ? undefined : new EventSource("changes");
      changes?.addEventListener("message", () => refetch().catch(complain));
    };
    document.addEventListener("visibilitychange", listen);
    listen();
  }
  await go();
}
