import type { ComponentType, JSX } from "preact";
import { info } from "../session/client.ts";
import type { Info } from "../session/protocol.ts";
import { place } from "../work/current.ts";
import { bottomShown, sideShown } from "./settings.ts";

/** `main` is the large area and `bottom` the strip under it; `upper` and `lower` share the side. */
export type DockName = "main" | "bottom" | "upper" | "lower";

export interface Panel {
  readonly title: string;
  readonly dock: DockName;
  /** Tabs go from the lowest to the highest. */
  readonly rank: number;
  /** Whether a design has anything for it to show. Without this, it shows even when nothing compiles. */
  readonly when?: (info: Info) => boolean;
  readonly Body: ComponentType;
}

export function panelsIn(dock: DockName, panels: readonly Panel[]): Panel[] {
  return panels.filter((panel) => panel.dock === dock && (!panel.when || (info.value && panel.when(info.value))));
}

export function showPanel(dock: DockName, title: string): void {
  place.tabs.value = { ...place.tabs.value, [dock]: title };
  if (dock !== "main") (dock === "bottom" ? bottomShown : sideShown).value = true;
}

/** Only the panel on show is mounted, so the others cost a running machine nothing. */
export function Dock({ name, panels }: { name: DockName; panels: readonly Panel[] }): JSX.Element | null {
  const own = panelsIn(name, panels);
  const shown = own.find(({ title }) => title === place.tabs.value[name]) ?? own[0];
  if (!shown) return null;
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLElement }): void => {
    const step = { ArrowLeft: own.length - 1, ArrowRight: 1 }[event.key];
    if (step === undefined) return;
    const next = (own.indexOf(shown) + step) % own.length;
    showPanel(name, own[next].title);
    event.currentTarget.querySelectorAll("button")[next].focus();
  };
  return (
    <section class={`dock ${name}`}>
      <div class="tabs" role="tablist" aria-label={`Panels, ${name}`} onKeyDown={onKeyDown}>
        {own.map(({ title }) => (
          <button
            type="button"
            role="tab"
            key={title}
            aria-selected={title === shown.title}
            tabIndex={title === shown.title ? 0 : -1}
            onClick={() => showPanel(name, title)}
          >
            {title}
          </button>
        ))}
      </div>
      <div class="panel" role="tabpanel" aria-label={shown.title}>
        <shown.Body />
      </div>
    </section>
  );
}
