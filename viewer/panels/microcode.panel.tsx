import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { refresh, session, useAnswer, useSample } from "../session/client.ts";
import type { MicroField, MicroRow } from "../session/microcode.ts";
import { interrupt } from "../session/playback.ts";
import type { Panel } from "../shell/dock.tsx";
import { showSource } from "../shell/focus.ts";
import { complain } from "../shell/notice.ts";
import { baseName } from "../work/transfer.ts";
import "./microcode.css";

function act(action: () => Promise<unknown>): void {
  interrupt();
  action().then(refresh, complain);
}

function Row({ text, addresses, place, heading }: MicroRow): JSX.Element {
  if (heading) return <h3>{baseName(text)}</h3>;
  const [, code = text, comment] = /^(.*?)((?:\/\/|#\s).*)$/.exec(text) ?? [];
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the Edit button does the same from the keyboard
    <div data-address={addresses?.join(" ")} onDblClick={() => place && showSource(place)}>
      <span class="muted">{addresses?.[0]}</span>
      <code>
        {code}
        {comment && <i>{comment}</i>}
      </code>
    </div>
  );
}

/** The rows are drawn once, and only the light moves. */
function Listing({ rows, address }: { rows: readonly MicroRow[]; address?: number }): JSX.Element {
  const area = useRef<HTMLElement>(null);
  const drawn = useMemo(() => rows.map((row, i) => <Row key={i} {...row} />), [rows]);
  useLayoutEffect(() => {
    const lit = [...(area.current?.querySelectorAll<HTMLElement>(`[data-address~="${address}"]`) ?? [])];
    const row = lit.at(0);
    if (!row || !area.current) return;
    for (const one of lit) one.setAttribute("aria-current", "true");
    const { scrollTop, clientHeight } = area.current;
    if (row.offsetTop < scrollTop || row.offsetTop + (lit.length + 1) * row.offsetHeight > scrollTop + clientHeight)
      area.current.scrollTo({ top: row.offsetTop - clientHeight / 3 });
    return () => {
      for (const one of lit) one.removeAttribute("aria-current");
    };
  }, [drawn, address]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls by the keyboard
    <section class="scroll" ref={area} tabIndex={0} aria-label="Microprogram">
      <div class="listing">{drawn}</div>
    </section>
  );
}

function Setter({ name, width, value = 0, members }: MicroField): JSX.Element {
  const set = (to: number): void => act(() => session.setMicroField(name, to));
  if (width === 1 && !members)
    return <input type="checkbox" checked={value === 1} onChange={(event) => set(+event.currentTarget.checked)} />;
  if (members)
    return (
      <select value={value} onChange={({ currentTarget }) => set(Number(currentTarget.value))}>
        {members.map(([code, member]) => (
          <option key={code} value={code}>{`${code} ${member}`}</option>
        ))}
      </select>
    );
  return (
    <input
      type="number"
      min={0}
      max={2 ** width - 1}
      value={value}
      required
      onChange={({ currentTarget }) => currentTarget.reportValidity() && set(currentTarget.valueAsNumber)}
    />
  );
}

function Fields({ fields, manual }: { fields: readonly MicroField[]; manual: boolean }): JSX.Element {
  const groupOf = ({ name }: MicroField): string => name.slice(0, Math.max(0, name.indexOf(".")));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls by the keyboard
    <section class="scroll microword" tabIndex={0} aria-label="Microinstruction">
      {[...new Set(fields.map(groupOf))].map((group) => (
        <div key={group} data-group={group}>
          {fields
            .filter((field) => groupOf(field) === group)
            .map((field) => {
              const { name, value, members } = field;
              const text = members?.find(([code]) => code === value)?.[1] ?? value ?? "X";
              return (
                // biome-ignore lint/a11y/noLabelWithoutControl: the control is inside Setter
                <label key={name} title={name} data-field={name} class={value === 0 ? "" : "set"}>
                  {name.slice(name.indexOf(".") + 1)}
                  {manual ? <Setter {...field} /> : <b>{text}</b>}
                </label>
              );
            })}
        </div>
      ))}
    </section>
  );
}

const NO_ROWS: readonly MicroRow[] = [];

function Body(): JSX.Element {
  const rows = useAnswer(() => session.microListing()) ?? NO_ROWS;
  const { address = -1, fields = [], manual } = useSample(() => session.microState()) ?? {};
  const { place } = rows.find((row) => row.addresses?.includes(address)) ?? rows.find((row) => row.place) ?? {};
  return (
    <>
      <div class="tools">
        <span class="spacer" />
        {manual && (
          <button type="button" onClick={() => act(() => session.step("cycle", 1))}>
            Clock
          </button>
        )}
        {manual !== undefined && (
          <button
            type="button"
            class="plain"
            aria-pressed={manual}
            onClick={() => act(() => session.setManual(!manual))}
          >
            By hand
          </button>
        )}
        <button type="button" class="plain" disabled={!place} onClick={() => place && showSource(place)}>
          Edit
        </button>
      </div>
      <div class={manual ? "microcode manual" : "microcode"}>
        <Listing rows={rows} address={manual ? undefined : address} />
        <Fields fields={fields} manual={manual === true} />
      </div>
    </>
  );
}

export const panel: Panel = {
  title: "Microcode",
  dock: "bottom",
  rank: 5,
  when: ({ entries }) => entries.some(({ key }) => key === "microcode"),
  Body,
};
