import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { complain } from "./notice.ts";

interface ValueFieldProps {
  readonly name: string;
  readonly text: string;
  readonly changed?: boolean;
  /** Rejects if the text is no fit value, which leaves the field open. */
  write(text: string): Promise<unknown>;
}

/** A value that turns into a text field when clicked. */
export function ValueField({ name, text, changed, write }: ValueFieldProps): JSX.Element {
  const draft = useSignal<string>();
  const editing = draft.value !== undefined;
  const element = useRef<HTMLInputElement & HTMLButtonElement>(null);
  const refocus = useRef(false);
  useLayoutEffect(() => {
    if (editing) element.current?.select();
    if (editing || refocus.current) element.current?.focus();
    refocus.current = false;
  }, [editing]);
  const close = (byKey: boolean): void => {
    refocus.current ||= byKey;
    draft.value = undefined;
  };
  if (!editing) {
    const look = `value${changed ? " changed" : ""}${/^(0[xb])?0+$/.test(text) ? " zero" : ""}`;
    return (
      <button
        type="button"
        ref={element}
        class={look}
        aria-label={`${name}: ${text}`}
        onClick={() => (draft.value = text)}
      >
        {text}
      </button>
    );
  }
  return (
    <input
      ref={element}
      class="value"
      aria-label={`New value of ${name}`}
      size={Math.max(4, text.length)}
      value={draft.value}
      spellcheck={false}
      onInput={({ currentTarget }) => (draft.value = currentTarget.value)}
      onBlur={() => close(false)}
      onKeyDown={({ key, currentTarget }) => {
        if (key === "Escape") close(true);
        if (key === "Enter") write(currentTarget.value).then(() => close(true), complain);
      }}
    />
  );
}
