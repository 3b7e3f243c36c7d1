import type { JSX } from "preact";

/** Strokes on a grid of 16. */
const ICONS = {
  play: "M4.5 2.8v10.4L13 8z",
  pause: "M5 3v10M11 3v10",
  restart: "M3 3v10M13 3.5v9L6 8z",
  back: "M10 3 5 8l5 5",
  forward: "m6 3 5 5-5 5",
  up: "m3 10 5-5 5 5",
  down: "m3 6 5 5 5-5",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  close: "m4 4 8 8M12 4l-8 8",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  theme: "M8 2a6 6 0 1 0 6 6.5A4.5 4.5 0 0 1 8 2z",
  help: "M5.5 5.8a2.5 2.5 0 1 1 3.7 2.2C8.4 8.5 8 9 8 10M8 13v.1",
  side: "M2 3h12v10H2zM10 3v10",
  bottom: "M2 3h12v10H2zM2 9.5h12",
};

interface IconButtonProps {
  readonly icon: keyof typeof ICONS;
  readonly label: string;
  /** Its key, for the tooltip. */
  readonly keys?: string;
  readonly disabled?: boolean;
  readonly pressed?: boolean;
  onClick(): void;
}

export function Icon({ name }: { name: keyof typeof ICONS }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

export function IconButton({ icon, label, keys, disabled, pressed, onClick }: IconButtonProps): JSX.Element {
  const title = keys ? `${label} (${keys})` : label;
  return (
    <button
      type="button"
      class="plain"
      aria-label={label}
      aria-pressed={pressed}
      {...{ title, disabled }}
      onClick={() => onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}
