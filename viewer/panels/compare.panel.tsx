import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { session, useAnswer } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import { complain } from "../shell/notice.ts";
import { project } from "../work/current.ts";
import "./compare.css";

type Rows = (string | number)[][];

/** A bar shows each figure against the largest in its row. */
function Figures({ rows: [titles, ...rows] }: { rows: Rows }): JSX.Element {
  return (
    <table aria-label="Comparison">
      <tr>
        {titles.map((title, column) =>
          column > 0 ? (
            <th key={column} scope="col">
              {title}
            </th>
          ) : (
            <td key={column} />
          ),
        )}
      </tr>
      {rows.map(([heading, ...cells]) => {
        const most = Math.max(0, ...cells.filter((cell) => typeof cell === "number"));
        return (
          <tr key={heading}>
            <th scope="row">{heading}</th>
            {cells.map((cell, column) => (
              <td key={column}>
                {cell.toLocaleString("en-US")}
                {typeof cell === "number" && most > 0 && (
                  <progress aria-hidden="true" tabIndex={-1} value={cell} max={most} />
                )}
              </td>
            ))}
          </tr>
        );
      })}
    </table>
  );
}

function Body(): JSX.Element {
  const usual = useAnswer(() => session.rivals());
  const typed = useSignal<string>();
  const input = useSignal("");
  const rows = useSignal<Rows>([]);
  const busy = useSignal(false);
  const text = typed.value ?? usual ?? "";
  const run = async (): Promise<void> => {
    if (!project.value) return;
    busy.value = true;
    rows.value = (await session.comparison(project.value, text, input.value).catch(complain)) ?? [];
    busy.value = false;
  };
  return (
    <div class="scroll padded compare">
      <div>
        <label>
          Machines, each with any NAME=VALUE settings
          <textarea
            rows={6}
            spellcheck={false}
            value={text}
            onInput={(event) => (typed.value = event.currentTarget.value)}
          />
        </label>
        <label>
          The program's input
          <textarea rows={2} spellcheck={false} onInput={(event) => (input.value = event.currentTarget.value)} />
        </label>
        <button type="button" class="primary" disabled={busy.value} onClick={run}>
          {busy.value ? "Running…" : "Run on each"}
        </button>
      </div>
      {rows.value.length > 0 && <Figures rows={rows.value} />}
    </div>
  );
}

export const panel: Panel = {
  title: "Compare",
  dock: "main",
  rank: 90,
  when: ({ program }) => program !== undefined,
  Body,
};
