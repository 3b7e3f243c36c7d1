import type { JSX } from "preact";
import type { VariableGroup } from "../../machines/toolchain/variables.ts";
import { session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import "./variables.css";

const AREAS = ["Globals", "Stack", "Heap"] as const;

function Group({ title, cells }: VariableGroup): JSX.Element {
  return (
    <table>
      {title && <caption>{title}</caption>}
      <tbody>
        {cells.map(({ address, name, value }) => (
          <tr key={address}>
            <td class="address">{address}</td>
            <td class="value">{value}</td>
            <td>{name}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Body(): JSX.Element {
  const { groups = [], isCut = false } = useSample(() => session.variables()) ?? {};
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <div class="scroll padded variables" tabIndex={0}>
      {AREAS.map((area) => {
        const own = groups.filter((group) => group.area === area);
        return (
          own.length > 0 && (
            <section key={area} aria-label={area}>
              <b>{area}</b>
              {own.map((group) => (
                <Group key={group.cells[0].address} {...group} />
              ))}
            </section>
          )
        );
      })}
      {groups.length === 0 && <p>No variables are known here. Trace tags in the program's comments name them.</p>}
      {isCut && <p>There are more cells than are shown; the Memory panel has them all.</p>}
    </div>
  );
}

export const panel: Panel = {
  title: "Variables",
  dock: "upper",
  rank: 35,
  when: ({ hasVariables }) => hasVariables,
  Body,
};
