import type { JSX } from "preact";
import { session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import { showPath } from "../shell/focus.ts";
import "./arithmetic.css";

function Body(): JSX.Element {
  const units = useSample(() => session.arithmetic())?.filter(({ stages }) => stages.length > 0);
  if (units?.length === 0) return <p class="empty">No floating-point unit has an operation now.</p>;
  return (
    <div class="scroll padded arithmetic">
      {units?.map(({ path, stages }) => (
        <section key={path} aria-label={path || "The unit"}>
          {path && <h2>{path}</h2>}
          {stages.map(({ title, facts }) => (
            <dl key={title}>
              <dt>{title}</dt>
              {facts.map(({ label, text, wire }) => (
                <dd key={wire}>
                  <button type="button" class="link" title={`Show ${wire}`} onClick={() => showPath(wire)}>
                    {label || "unpacked"}
                  </button>
                  <span class="mono">{text}</span>
                </dd>
              ))}
            </dl>
          ))}
        </section>
      ))}
    </div>
  );
}

export const panel: Panel = {
  title: "Arithmetic",
  dock: "bottom",
  rank: 28,
  when: ({ modules }) => modules.includes("Fpu"),
  Body,
};
