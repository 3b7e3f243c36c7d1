import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { CatalogEntry } from "../../machines/catalog.ts";
import { session, useAnswer } from "../session/client.ts";
import { store } from "../work/current.ts";
import { addressOf, adopt, servedDesign } from "../work/routes.ts";
import { baseName, pickFiles, stemOf } from "../work/transfer.ts";
import { showPanel } from "./dock.tsx";
import { IconButton } from "./icons.tsx";
import { Thumbnail } from "./thumbnail.tsx";

const STARTER = `// Click an input in the drawing to change it. The drawing follows this text as you type.
module HalfAdder {
  in a, b
  out sum, carry

  sum = xor(a, b)
  carry = and(a, b)
}
`;

function startDesign(): void {
  // The same project would lead back to the same work.
  const taken = new Set(store.all().map(([, work]) => work.project?.design));
  let design = "circuit.lw";
  for (let n = 2; taken.has(design); n++) design = `circuit${n}.lw`;
  adopt({ design, files: { [design]: STARTER } });
  showPanel("upper", "Source");
}

function Cards({ entries, large }: { entries: readonly CatalogEntry[]; large?: boolean }): JSX.Element {
  return (
    <ul class={large ? "cards large" : "cards"}>
      {entries.map(({ name, about }) => (
        <li key={name}>
          <a href={`#design=${name}`}>
            <Thumbnail name={name} />
            <strong>{name}</strong>
            {about.replaceAll("`", "")}
          </a>
        </li>
      ))}
    </ul>
  );
}

function KeptWork(): JSX.Element | null {
  const kept = useSignal(store.all());
  const own = kept.value.filter(
    ([id, work]) => work.project && (id.startsWith("work=") || Object.keys(work.edits).length > 0),
  );
  const served = servedDesign();
  if (own.length === 0 && served === undefined) return null;
  const discard = (id: string, name: string): void => {
    if (confirm(`Delete your work on ${name} from this browser?`)) store.forget(id);
    kept.value = store.all();
  };
  return (
    <>
      <h2>Your work</h2>
      <ul class="cards">
        {served !== undefined && (
          <li>
            <a href={addressOf(`served=${served}`)}>
              <strong>{baseName(served)}</strong>
              This site's own design
            </a>
          </li>
        )}
        {own.map(([id, { project, savedAt }]) => {
          const name = baseName(project?.design ?? "");
          return (
            <li key={id}>
              <a href={addressOf(id)}>
                <strong>{name}</strong>
                Changed {new Date(savedAt).toLocaleString()}
              </a>
              <IconButton icon="close" label={`Delete ${name}`} onClick={() => discard(id, name)} />
            </li>
          );
        })}
      </ul>
    </>
  );
}

export function Gallery(): JSX.Element {
  const { machines = [], parts = [] } = useAnswer(() => session.catalog()) ?? {};
  return (
    <main class="scroll">
      <div class="gallery">
        <h1>Watch the signals move</h1>
        <p class="lead">
          Every design here is a real netlist. Run it, slow it down until a carry ripples, and dive from the whole
          processor to a single gate.
        </p>
        <div class="row">
          <button type="button" class="primary" onClick={startDesign}>
            New circuit
          </button>
          <button type="button" onClick={pickFiles}>
            Open files…
          </button>
        </div>
        <KeptWork />
        <h2>Machines</h2>
        <Cards entries={machines} large />
        <h2>Library parts</h2>
        {[...new Set(parts.map(({ path }) => path))].map((path) => (
          <section key={path}>
            <h3>{stemOf(path)}</h3>
            <Cards entries={parts.filter((part) => part.path === path)} />
          </section>
        ))}
      </div>
    </main>
  );
}
