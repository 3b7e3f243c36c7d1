import { batch, signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { info } from "../session/client.ts";
import { place, project } from "../work/current.ts";
import { shareLink } from "../work/transfer.ts";
import { IconButton } from "./icons.tsx";
import { tell } from "./notice.ts";

const shown = signal<{ readonly title: string; readonly body: ComponentChildren }>();

export function openDialog(title: string, body: ComponentChildren): void {
  shown.value = { title, body };
}

function closeDialog(): void {
  shown.value = undefined;
}

export function Dialog(): JSX.Element | null {
  if (!shown.value) return null;
  const { title, body } = shown.value;
  return (
    <dialog
      ref={(element) => void (element?.open === false && element.showModal())}
      aria-label={title}
      onClose={closeDialog}
    >
      <header>
        <h2>{title}</h2>
        <IconButton icon="close" label="Close" onClick={() => document.querySelector("dialog")?.close()} />
      </header>
      {body}
    </dialog>
  );
}

export async function openShare(): Promise<void> {
  const link = await shareLink();
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(link);
    closeDialog();
    tell("The link is copied.");
  };
  const local = /^(127\.0\.0\.1|localhost)$/.test(location.hostname);
  openDialog(
    "Share as a link",
    <>
      <p>
        The link itself holds the design, the program and your edits. Nothing is uploaded.
        {local && " It leads to this computer's own address, so its reader needs Latchwork's viewer running too."}
      </p>
      <div class="row">
        <input readOnly aria-label="Link" value={link} onFocus={({ currentTarget }) => currentTarget.select()} />
        <button
          type="button"
          class="primary"
          onClick={() => copy().catch(() => tell("Select the link and copy it.", true))}
        >
          Copy
        </button>
      </div>
    </>,
  );
}

export function openParameters(): void {
  const given = project.value?.set ?? {};
  const params = new Map([...(info.value?.params ?? []), ...Object.entries(given)]);
  const onSubmit = (event: Event & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    const typed = [...new FormData(event.currentTarget)].map(([name, value]) => [name, String(value).trim()]);
    const changed = typed.filter(([name, value]) => value !== "" && (name in given || value !== params.get(name)));
    batch(() => {
      place.set.value = Object.fromEntries(changed);
      closeDialog();
    });
  };
  openDialog(
    "Parameters",
    <form onSubmit={onSubmit}>
      <dl>
        {[...params].flatMap(([name, value]) => [
          <dt key={name}>{name}</dt>,
          <dd key={`${name}=`}>
            <input name={name} aria-label={name} defaultValue={value} placeholder="the default" />
          </dd>,
        ])}
      </dl>
      <p>
        <button type="submit" class="primary">
          Rebuild
        </button>
      </p>
    </form>,
  );
}
