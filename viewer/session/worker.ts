// The worker: it compiles and runs one design at a time, and answers the page's calls.
import { expose } from "comlink";
import type { Project } from "../../machines/project.ts";
import * as arithmetic from "./arithmetic.ts";
import { BUNDLED_TEXTS } from "./bundled.ts";
import { cache } from "./caches.ts";
import { catalog, thumbnail } from "./catalog.ts";
import * as comparison from "./comparison.ts";
import type { Live, Start } from "./live.ts";
import * as microcode from "./microcode.ts";
import * as moves from "./moves.ts";
import { openProject } from "./open.ts";
import * as past from "./past.ts";
import * as pictures from "./pictures.ts";
import * as pipeline from "./pipeline.ts";
import { explain } from "./problems.ts";
import type { Opened } from "./protocol.ts";
import * as readings from "./readings.ts";
import { tables } from "./tables.ts";
import { variables } from "./variables.ts";

let live: Live | undefined;

/** Each takes the running design first; the page leaves that argument out. */
const ON_LIVE = {
  ...arithmetic,
  ...comparison,
  ...microcode,
  ...moves,
  ...past,
  ...pictures,
  ...readings,
  ...pipeline,
  cache,
  tables,
  variables,
};

type Bound<Calls> = {
  [Name in keyof Calls]: Calls[Name] extends (live: Live, ...rest: infer Rest) => infer Result
    ? (...rest: Rest) => Result
    : never;
};

const bound = Object.fromEntries(
  Object.entries(ON_LIVE).map(([name, call]) => [
    name,
    async (...rest: unknown[]) => {
      try {
        return await Reflect.apply(call, undefined, [live, ...rest]);
      } catch (error) {
        throw new Error(explain(error));
      }
    },
  ]),
) as unknown as Bound<typeof ON_LIVE>;

const session = {
  ...bound,
  catalog,
  thumbnail,
  bundledText: (path: string): string => BUNDLED_TEXTS.get(path) ?? "",
  open(project: Project, start: Start): Opened {
    if (live) moves.pause(live);
    const [opened, next = live] = openProject(project, start);
    live = next;
    return opened;
  },
};

export type Session = typeof session;

expose(session);
