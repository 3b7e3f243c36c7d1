import { signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Place } from "../../compiler/draw/diagram.ts";
import { formatTime } from "../../compiler/timing/time.ts";
import type { Selection } from "../schematic/selection.ts";
import { session, status } from "../session/client.ts";
import type { Cause } from "../session/past.ts";
import type { Panel } from "../shell/dock.tsx";
import {
  nameOf,
  navigate,
  overlay,
  selectedValue,
  selection,
  showHit,
  showPath,
  showSource,
  watch,
} from "../shell/focus.ts";
import { IconButton } from "../shell/icons.tsx";
import { complain } from "../shell/notice.ts";
import { baseName } from "../work/transfer.ts";

const MOST_NAMES = 24;

/** It stays while the user walks along its chain, for as long as its overlay does. */
const answer = signal<{ question: string; chain: readonly Cause[]; origin: string }>();

async function askWhy({ path, nets }: Selection): Promise<void> {
  const value = selectedValue.value.length === 1 ? selectedValue.value[0] : "what it is";
  const time = status.value?.time ?? 0;
  const found = await session.causes(nets);
  answer.value = { ...found, question: `Why is ${nameOf(path)} ${value} at ${formatTime(time)}?` };
  overlay.value = { kind: "why", nets: found.chain.map(({ net }) => net) };
}

function SourceLink({ place, text }: { place: Place; text?: string }): JSX.Element {
  return (
    <button type="button" class="link" onClick={() => showSource(place)}>
      {text || `${baseName(place.file)}:${place.line}`}
    </button>
  );
}

function Names({ title, paths }: { title: string; paths: readonly string[] }): JSX.Element | null {
  if (paths.length === 0) return null;
  return (
    <>
      <dt>{title}</dt>
      <dd>
        {paths.slice(0, MOST_NAMES).flatMap((path) => [
          <button type="button" class="link" key={path} onClick={() => showPath(path)}>
            {nameOf(path)}
          </button>,
          " ",
        ])}
        {paths.length > MOST_NAMES && `and ${paths.length - MOST_NAMES} more`}
      </dd>
    </>
  );
}

function Answer(): JSX.Element | null {
  if (!answer.value || overlay.value?.kind !== "why") return null;
  const { question, chain, origin } = answer.value;
  return (
    <section aria-label="Why">
      <header>
        <h2>{question}</h2>
        <IconButton icon="close" label="Close the explanation" onClick={() => (overlay.value = undefined)} />
      </header>
      <ol class="causes">
        {chain.map(({ hit, when, change, by, place }) => (
          <li key={hit}>
            <button type="button" class="link" onClick={() => showHit(hit)}>
              {hit.about}
            </button>{" "}
            <strong>{change}</strong> <span class="muted">{when && `at ${when}`}</span>
            {place && by && (
              <div class="mono">
                <SourceLink place={place} text={by.replaceAll("`", "")} />
              </div>
            )}
          </li>
        ))}
      </ol>
      <p>{origin}</p>
    </section>
  );
}

function Selected({ chosen }: { chosen: Selection }): JSX.Element {
  const { path, about, kind, nets, drivers, readers, place, dive, toggle, opened, cone } = chosen;
  const actions = [
    ["Why?", nets.length > 0 && (() => askWhy(chosen).catch(complain))],
    ["Waveform", nets.length > 0 && !nameOf(path).includes("$") && (() => watch(path))],
    ["Dive in", dive && (() => navigate(dive))],
    [
      opened || (kind === "part" && opened === undefined) ? "Fold" : "Open in place",
      toggle && (() => navigate(toggle)),
    ],
    ["Logic around it", cone && (() => navigate(cone))],
  ] as const;
  return (
    <>
      <div>
        <h2>{nameOf(path)}</h2>
        <span class="muted">{about}</span>
      </div>
      <div class="actions">
        {actions.map(
          ([label, action]) =>
            action && (
              <button type="button" key={label} onClick={action}>
                {label}
              </button>
            ),
        )}
      </div>
      <dl>
        {selectedValue.value.length > 0 && (
          <>
            <dt>Value</dt>
            <dd>
              <pre>{selectedValue.value.join("\n")}</pre>
            </dd>
          </>
        )}
        <Names title="Driven by" paths={drivers} />
        <Names title="Read by" paths={readers} />
        {place && (
          <>
            <dt>Source</dt>
            <dd>
              <SourceLink place={place} />
            </dd>
          </>
        )}
      </dl>
    </>
  );
}

function Body(): JSX.Element {
  const explaining = overlay.value?.kind === "why";
  if (!selection.value && !explaining)
    return <p class="empty">Click a wire or a part to see its value and ask why. Double-click a part to dive in.</p>;
  return (
    <div class="scroll padded details" key={explaining && answer.value}>
      <Answer />
      {selection.value && <Selected chosen={selection.value} />}
    </div>
  );
}

export const panel: Panel = { title: "Details", dock: "lower", rank: 50, when: () => true, Body };
