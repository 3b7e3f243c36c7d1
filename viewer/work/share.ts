// A project in a link's fragment, which browsers send to no server: the version, a dot, and deflated JSON in base64.
import { fail } from "../../hdl/diagnostics.ts";
import { fromBase64, type Project, readProject, toBase64, writeProject } from "../../machines/project.ts";

const VERSION = "1";
/** Longer links are cut short by mail and chat programs. */
const MOST_LINK_CHARACTERS = 60_000;
/** A short link could otherwise inflate to gigabytes. */
const MOST_INFLATED_BYTES = 4 << 20;

function tooLarge(): never {
  return fail("too-large", undefined, "this project is too large for a link", "save it as a file, and send that");
}

export async function encodeShare(project: Project): Promise<string> {
  const plain = new Blob([writeProject(project)]);
  if (plain.size > MOST_INFLATED_BYTES) tooLarge();
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const text = toBase64(new Uint8Array(packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return text.length > MOST_LINK_CHARACTERS ? tooLarge() : `${VERSION}.${text}`;
}

/** Nothing, if it would be too large. */
async function inflate(text: string): Promise<string | undefined> {
  const packed = new Blob([fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"))]);
  const reader = packed.stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= MOST_INFLATED_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks).text();
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return undefined;
}

export async function decodeShare(fragment: string): Promise<Project> {
  const damaged = (): never =>
    fail("bad-link", undefined, "this link is damaged or cut short", "ask for the link again, or for a project file");
  const [, version, text] = /^(\d+)\.(.*)$/s.exec(fragment) ?? damaged();
  if (version !== VERSION)
    fail("bad-link", undefined, "this link was made by another version of Latchwork", "update Latchwork");
  if (text.length > MOST_LINK_CHARACTERS) tooLarge();
  return readProject((await inflate(text).catch(damaged)) ?? tooLarge(), "this link");
}
