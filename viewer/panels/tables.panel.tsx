import type { JSX } from "preact";
import type { TableReading } from "../../machines/toolchain/tables.ts";
import { session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import "./tables.css";

function Table({ title, columns, rows }: TableReading): JSX.Element {
  return (
    <table class="declared">
      <caption>{title}</caption>
      <thead>
        <tr>
          <td />
          {columns.map((name, i) => (
            <th key={i}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ name, cells }, row) => (
          <tr key={row}>
            <th scope="row">{name}</th>
            {cells.map(({ text, matches }, i) => (
              <td key={i} class={matches ? "matches" : undefined} title={matches ? "On the bus now" : undefined}>
                {text}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Body(): JSX.Element {
  const tables = useSample(() => session.tables());
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <div class="scroll padded tables" tabIndex={0}>
      {tables?.map((table) => (
        <Table key={table.name} {...table} />
      ))}
    </div>
  );
}

export const panel: Panel = {
  title: "Tables",
  dock: "bottom",
  rank: 7,
  when: ({ entries }) => entries.some(({ key }) => key === "table"),
  Body,
};
