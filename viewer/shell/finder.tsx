import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type { Hit } from "../../compiler/draw/diagram.ts";
import { session, useAnswer } from "../session/client.ts";
import { complain } from "./notice.ts";

interface FinderProps {
  readonly id: string;
  readonly label: string;
  readonly wiresOnly?: boolean;
  found(hit: Hit): void;
}

/** A search box over the names in the design. */
export function Finder({ id, label, wiresOnly = false, found }: FinderProps): JSX.Element {
  const text = useSignal("");
  const at = useSignal(0);
  const hits = useAnswer(() => (text.value ? session.search(text.value, wiresOnly) : undefined)) ?? [];
  const choose = (hit: Hit | undefined): void => {
    if (!hit) return;
    text.value = "";
    found(hit);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: hits.length - 1 }[event.key];
    if (step !== undefined && hits.length > 0) {
      event.preventDefault();
      at.value = (at.value + step) % hits.length;
      document.getElementById(`${id}-${at.value}`)?.scrollIntoView({ block: "nearest" });
    }
    // The list on show may be for an earlier text.
    if (event.key === "Enter") session.search(text.value, wiresOnly).then((fresh) => choose(fresh[at.value]), complain);
    if (event.key === "Escape") text.value = "";
  };
  const open = text.value !== "" && hits.length > 0;
  return (
    <div class="finder">
      <input
        {...{ id, onKeyDown }}
        role="combobox"
        placeholder={label}
        aria-label={label}
        aria-expanded={open}
        aria-controls={open ? `${id}-list` : undefined}
        aria-activedescendant={open ? `${id}-${at.value}` : undefined}
        autocomplete="off"
        spellcheck={false}
        value={text.value}
        onInput={({ currentTarget }) => ([text.value, at.value] = [currentTarget.value, 0])}
        onBlur={() => (text.value = "")}
      />
      {open && (
        <div class="popup" id={`${id}-list`} role="listbox" aria-label="Matches">
          {hits.map((hit, i) => (
            <div
              key={hit.path}
              id={`${id}-${i}`}
              role="option"
              tabIndex={-1}
              aria-selected={i === at.value}
              onPointerDown={() => choose(hit)}
            >
              <code>{hit.path}</code>
              <span class="muted">{hit.about}</span>
            </div>
          ))}
        </div>
      )}
      {text.value !== "" && !open && <div class="popup muted">No such name</div>}
    </div>
  );
}
