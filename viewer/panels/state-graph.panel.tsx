import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { info } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import { Menu } from "../shell/menu.tsx";
import { useDrawing } from "./drawing.ts";
import { Canvas } from "./schematic.panel.tsx";

function Body(): JSX.Element {
  const chosen = useSignal(0);
  const drawing = useDrawing(
    () => (info.value?.stateMachines[chosen.value] ?? info.value?.stateMachines[0])?.view,
    () => undefined,
  );
  return (
    <>
      <div class="tools">
        <select
          aria-label="State machine"
          onChange={({ currentTarget }) => (chosen.value = currentTarget.selectedIndex)}
        >
          {info.value?.stateMachines.map(({ path }) => (
            <option key={path}>{path}</option>
          ))}
        </select>
        <span class="spacer" />
        <Menu label="Export" items={drawing.exports} />
      </div>
      <Canvas drawing={drawing} />
    </>
  );
}

export const panel: Panel = {
  title: "State graph",
  dock: "main",
  rank: 20,
  when: (design) => design.stateMachines.length > 0,
  Body,
};
