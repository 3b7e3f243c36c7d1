import type { JSX } from "preact";
import { refresh, session, useSample } from "../session/client.ts";
import type { Panel } from "../shell/dock.tsx";
import { ValueField } from "../shell/value-field.tsx";
import { place } from "../work/current.ts";
import { useChanged } from "./use-changed.ts";

function Body(): JSX.Element {
  const registers = useSample(() => session.registers(place.radix.value));
  const changed = useChanged(registers);
  const longest = (key: "title" | "text"): number => Math.max(1, ...(registers ?? []).map((one) => one[key].length));
  return (
    <div class="scroll padded">
      <div class="registers" style={{ "--name": `${longest("title")}ch`, "--text": `${longest("text")}ch` }}>
        {registers?.map((register) => (
          <div key={register.name}>
            <span class="muted" title={register.name}>
              {register.title}
            </span>
            <ValueField
              {...register}
              changed={changed(register)}
              write={(text) => session.setRegister(register.name, text).then(refresh)}
            />
          </div>
        ))}
      </div>
    </div>
  );
}

export const panel: Panel = {
  title: "Registers",
  dock: "lower",
  rank: 10,
  when: ({ entries }) => entries.some(({ key }) => ["pc", "register", "registers"].includes(key)),
  Body,
};
