import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { AccessView, CacheView, HitRates } from "../session/caches.ts";
import { session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import "./cache.css";
import "./tables.css";

const [LEFT, TOP, WIDTH, HEIGHT] = [34, 8, 130, 84];

function Address({ access }: { access?: AccessView }): JSX.Element {
  if (!access) return <p class="muted">No access lately.</p>;
  return (
    <>
      <dl class="split">
        {access.fields.map(({ name, bits, value }) => (
          <div key={name} class={name}>
            <dt>{`${name} ${value}`}</dt>
            <dd>{bits}</dd>
          </div>
        ))}
      </dl>
      <p class="story">
        {!access.underWay && <span class="muted">Last: </span>}
        {access.story}
      </p>
    </>
  );
}

function Rates({ from, to, points, hits, accesses }: HitRates): JSX.Element {
  const x = (cycle: number): number => LEFT + (WIDTH * (cycle - from)) / Math.max(1, to - from);
  const y = (rate: number): number => TOP + HEIGHT * (1 - rate);
  const share = accesses > 0 ? `${((100 * hits) / accesses).toFixed(1)}%` : "–";
  return (
    <figure class="rates">
      <figcaption>{`Hit rate ${share}: ${hits} of ${accesses}`}</figcaption>
      <svg width={LEFT + WIDTH + 6} height={TOP + HEIGHT + 18} role="img" aria-label="The hit rate over time">
        <title>Dots: in each stretch of cycles. Line: since the left edge.</title>
        {[0, 0.5, 1].map((rate) => (
          <g key={rate}>
            <path class="rule" d={`M${LEFT} ${y(rate)}h${WIDTH}`} />
            <text x={LEFT - 4} y={y(rate) + 4} text-anchor="end">{`${100 * rate}%`}</text>
          </g>
        ))}
        <text x={LEFT} y={y(0) + 15}>{`cycle ${from}`}</text>
        <text x={LEFT + WIDTH} y={y(0) + 15} text-anchor="end">
          {to}
        </text>
        {points.map(({ cycle, rate }) => (
          <circle key={cycle} cx={x(cycle)} cy={y(rate)} r={2} />
        ))}
        <polyline points={points.map(({ cycle, soFar }) => `${x(cycle)},${y(soFar)}`).join(" ")} />
      </svg>
    </figure>
  );
}

/** A space follows each fourth byte. */
function inWords(bytes: readonly string[], from: number, to: number): string {
  return bytes
    .slice(from, to)
    .map((byte, i) => ((from + i) % 4 === 3 ? `${byte} ` : byte))
    .join("");
}

function Sets({ lines, access, hidden }: CacheView): JSX.Element {
  const area = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const row = area.current?.querySelector<HTMLElement>(".chosen");
    if (!row || !area.current) return;
    const { scrollTop, clientHeight } = area.current;
    if (row.offsetTop - row.offsetHeight < scrollTop || row.offsetTop + row.offsetHeight > scrollTop + clientHeight)
      area.current.scrollTo({ top: row.offsetTop - clientHeight / 2 });
  }, [access?.set, access?.way]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls by the keyboard
    <section class="scroll" ref={area} tabIndex={0} aria-label="Sets">
      <table class="declared">
        <thead>
          <tr>
            {["Set", "Way", "State", "Tag", "Data"].map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.map(({ set, way, valid, dirty, tag, bytes }) => {
            const inSet = access?.set === set;
            const outcome = inSet && access.way === way ? (access.hit ? "hit" : "miss") : "";
            const offset = outcome && access?.fields[0].value === `0x${tag}` ? access.offset : bytes.length;
            const isVictim = outcome === "miss" && valid && offset === bytes.length;
            return (
              <tr key={`${set} ${way}`} class={`${way === 0 ? "first" : ""} ${outcome ? `chosen ${outcome}` : ""}`}>
                <th scope="row">{way === 0 || inSet ? set : ""}</th>
                <td>{way}</td>
                <td>{[valid ? (dirty ? "dirty" : "clean") : "empty", isVictim ? "victim" : outcome].join(" ")}</td>
                <td>{tag}</td>
                <td>
                  {inWords(bytes, 0, offset)}
                  {offset < bytes.length && <mark>{inWords(bytes, offset, offset + 1)}</mark>}
                  {inWords(bytes, offset + 1, bytes.length)}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {hidden > 0 && <p class="muted padded">{`${hidden} lines further from the last access are not shown.`}</p>}
    </section>
  );
}

function Body(): JSX.Element | null {
  const chosen = useSignal<string>();
  const view = useSample(() => session.cache(chosen.value));
  if (!view) return null;
  return (
    <div class="cache">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls by the keyboard */}
      <section class="scroll padded" tabIndex={0} aria-label="Access">
        <div>
          {view.paths.length > 1 && (
            <select
              aria-label="Cache"
              value={view.path}
              onChange={(event) => (chosen.value = event.currentTarget.value)}
            >
              {view.paths.map((path) => (
                <option key={path}>{path}</option>
              ))}
            </select>
          )}
          <p class="muted">{view.shape}</p>
          <Address access={view.access} />
        </div>
        <Rates {...view.rates} />
      </section>
      <Sets {...view} />
    </div>
  );
}

export const panel: Panel = {
  title: "Cache",
  dock: "bottom",
  rank: 8,
  when: ({ modules }) => modules.includes("CacheDirectory"),
  Body,
};
