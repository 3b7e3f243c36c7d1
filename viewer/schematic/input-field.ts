// The text field in which an input's value is typed.
import type { Format, Point } from "../../compiler/draw/diagram.ts";

import { known, type Logic } from "../../compiler/logic.ts";
import { readValue } from "../../runtime/vectors.ts";

export interface InputRequest {
  readonly name: string;
  readonly width: number;
  readonly format: Format;
  readonly text: string;
  /** In the pixels of the host element. */
  readonly at: Point;
  onValue(value: Logic): void;
}

/** Enter takes the value, or says what is wrong with it. Escape, or leaving the field, changes nothing. */
export function askForValue(host: HTMLElement, { name, width, format, text, at, onValue }: InputRequest): void {
  const field = host.appendChild(document.createElement("input"));
  Object.assign(field, { value: text, spellcheck: false, autocomplete: "off" });
  field.setAttribute("aria-label", `Value of ${name}`);
  field.style.left = `${Math.max(0, Math.min(at.x, host.clientWidth - field.offsetWidth))}px`;
  field.style.top = `${Math.max(0, Math.min(at.y, host.clientHeight - field.offsetHeight))}px`;
  field.addEventListener("blur", () => queueMicrotask(() => field.remove()));
  field.addEventListener("input", () => field.setCustomValidity(""));
  field.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Escape") host.focus();
    if (event.key !== "Enter") return;
    const member = [...(format.members ?? [])].find(([, spelling]) => spelling === field.value.trim());
    const value = member ? known(member[0]) : readValue(field.value.trim(), name, width);
    if ("value" in value) {
      host.focus();
      onValue(value);
    } else {
      field.setCustomValidity(value.join("; ").replaceAll("`", ""));
      field.reportValidity();
    }
  });
  field.select();
  field.focus();
}
