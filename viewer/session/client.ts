// The page's end of the worker: keeps it on the current project, and asks it for what the panels show.
import { batch, computed, effect, signal, untracked, useSignal, useSignalEffect } from "@preact/signals";
import { type Remote, wrap } from "comlink";
import { useMemo } from "preact/hooks";
import type { Project } from "../../machines/project.ts";
import { complain } from "../shell/notice.ts";
import { base, place, project } from "../work/current.ts";
import type { Info, Problem, Status } from "./protocol.ts";
import type { Session } from "./worker.ts";

const TYPING_PAUSE_MS = 350;
/** A compile that has taken this long is given up when a newer text arrives. */
const PATIENCE_MS = 4000;

export const info = signal<Info>();
export const files = signal<readonly string[]>([]);
export const problems = signal<readonly Problem[]>([]);
export const compiling = signal(false);
/** A new object whenever anything may have changed. */
export const status = signal<Status>();
export const engine = computed(() => status.value?.engine);

let worker: Worker;
export let session: Remote<Session>;

function startWorker(): void {
  worker?.terminate();
  worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.addEventListener("error", () => complain("The simulator has stopped. Reload the page; your work is kept."));
  session = wrap<Session>(worker);
}

export async function refresh(): Promise<void> {
  status.value = await session.status();
}

/**
 * The latest answer to a question, which is put again whenever a signal that it reads changes. Only one is ever on
 * its way, so a slow panel falls behind by itself and holds nothing else up.
 */
export function useAnswer<T>(ask: () => Promise<T> | undefined): T | undefined {
  const answer = useSignal<T>();
  const turn = useSignal(0);
  const state = useMemo(() => ({ waitingOn: undefined as Worker | undefined, stale: false }), []);
  useSignalEffect(() => {
    void [turn.value, info.value];
    state.stale = state.waitingOn === worker;
    const asked = state.stale ? undefined : ask();
    if (!asked) return;
    state.waitingOn = worker;
    asked
      .then((value) => {
        answer.value = value;
      }, complain)
      .finally(() => {
        state.waitingOn = undefined;
        if (state.stale) turn.value++;
      });
  });
  return answer.value;
}

/** As `useAnswer`, for what depends on the moment. */
export function useSample<T>(ask: (now: Status) => Promise<T> | undefined): T | undefined {
  return useAnswer(() => status.value && ask(status.value));
}

let latest: Project | undefined;
let busySince: number | undefined;

async function compile(wanted: Project, opened: () => void): Promise<void> {
  if (busySince !== undefined && performance.now() - busySince > PATIENCE_MS) {
    startWorker();
    [info.value, status.value, busySince] = [undefined, undefined, undefined];
  }
  busySince ??= performance.now();
  const id = base.value?.id;
  const result = await session.open(wanted, { engine: place.engine.value, inputs: place.inputs.value });
  const now = result.info && (await session.status());
  busySince = undefined;
  if (id !== base.value?.id) return;
  batch(() => {
    if (wanted === latest) [files.value, problems.value, compiling.value] = [result.files, result.problems, false];
    if (!result.info) return;
    [info.value, status.value] = [result.info, now];
    opened();
  });
}

/** `closing` is called before the running design is replaced, and `opened` once another runs. */
export function connect(closing: () => void, opened: () => void): void {
  let id: string | undefined;
  startWorker();
  effect(() => {
    const wanted = project.value;
    const same = id === base.value?.id;
    [id, latest] = [base.value?.id, wanted];
    untracked(() => {
      if (!same) [info.value, status.value, files.value, problems.value] = [undefined, undefined, [], []];
      closing();
      compiling.value = wanted !== undefined;
    });
    if (!wanted) return;
    const timer = setTimeout(() => compile(wanted, opened).catch(complain), same ? TYPING_PAUSE_MS : 0);
    return () => clearTimeout(timer);
  });
}
