import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { Icon } from "./icons.tsx";
import { complain } from "./notice.ts";

export type MenuItem = readonly [label: string, action: () => unknown];

export function Menu({ label, items }: { label: string; items: readonly MenuItem[] }): JSX.Element {
  const open = useSignal(false);
  const choose = async (action: () => unknown): Promise<unknown> => {
    open.value = false;
    return action();
  };
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLElement }): void => {
    const buttons = [...event.currentTarget.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1, Escape: 0 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    buttons.at(step && (at + step) % buttons.length)?.focus();
    open.value = step !== 0;
  };
  const onFocusOut = ({ currentTarget, relatedTarget }: FocusEvent & { currentTarget: HTMLElement }): void => {
    if (!currentTarget.contains(relatedTarget as Node | null)) open.value = false;
  };
  return (
    // Safari gives a clicked button no focus, so the wrapper takes it.
    <div class="menu" tabIndex={-1} {...{ onKeyDown, onFocusOut }}>
      <button type="button" class="plain" aria-expanded={open.value} onClick={() => (open.value = !open.value)}>
        {label} <Icon name="down" />
      </button>
      {open.value && (
        <div class="popup">
          {items.map(([text, action]) => (
            <button type="button" key={text} onClick={() => choose(action).catch(complain)}>
              {text}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
