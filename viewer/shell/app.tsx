import { useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { PANELS } from "../panels/panels.ts";
import { info } from "../session/client.ts";
import { base, project } from "../work/current.ts";
import { baseName, pickFiles, saveProject } from "../work/transfer.ts";
import { Banners, Toast } from "./banners.tsx";
import { Dialog, openParameters, openShare } from "./dialogs.tsx";
import { Dock, panelsIn } from "./dock.tsx";
import { Gallery } from "./gallery.tsx";
import { IconButton } from "./icons.tsx";
import { openKeys } from "./keys.tsx";
import { Menu, type MenuItem } from "./menu.tsx";
import { bottomHeight, bottomShown, dark, sideShown, sideWidth } from "./settings.ts";
import { Splitter } from "./splitter.tsx";
import { Timeline } from "./timeline.tsx";
import { Transport } from "./transport.tsx";

const FILE_MENU: readonly MenuItem[] = [
  ["Open files…", pickFiles],
  ["Save project", saveProject],
  ["Share as a link…", openShare],
];

function DesignBar(): JSX.Element {
  const hasParams = (info.value?.params.length ?? 0) + Object.keys(project.value?.set ?? {}).length > 0;
  const toggles = [
    ["bottom", "Bottom panel", bottomShown],
    ["side", "Side panels", sideShown],
  ] as const;
  return (
    <>
      <h1>{info.value?.name ?? baseName(base.value?.project.design ?? "")}</h1>
      <span class="spacer" />
      <Transport />
      <span class="spacer" />
      <Menu label="Project" items={hasParams ? [...FILE_MENU, ["Parameters…", openParameters]] : FILE_MENU} />
      {toggles.map(([icon, label, shown]) => (
        <IconButton
          key={icon}
          {...{ icon, label }}
          pressed={shown.value}
          onClick={() => (shown.value = !shown.value)}
        />
      ))}
    </>
  );
}

function Docks(): JSX.Element {
  return (
    <main class="docks" style={{ "--side": `${sideWidth.value}px`, "--bottom": `${bottomHeight.value}px` }}>
      <div class="column wide">
        <Dock name="main" panels={PANELS} />
        <Banners />
        {bottomShown.value && panelsIn("bottom", PANELS).length > 0 && (
          <>
            <Splitter size={bottomHeight} axis="y" label="Height of the bottom panel" />
            <Dock name="bottom" panels={PANELS} />
          </>
        )}
      </div>
      {sideShown.value && (
        <>
          <Splitter size={sideWidth} axis="x" label="Width of the side panels" />
          <div class="column side">
            <Dock name="upper" panels={PANELS} />
            <Dock name="lower" panels={PANELS} />
          </div>
        </>
      )}
    </main>
  );
}

export function App(): JSX.Element {
  useSignalEffect(() => {
    document.title = info.value ? `${info.value.name} – Latchwork` : "Latchwork";
  });
  return (
    <div class="bench">
      <header class="top">
        <a class="brand" href="#gallery" title="The gallery">
          <img src="icon.svg" alt="" width={24} height={24} /> Latchwork
        </a>
        {base.value ? <DesignBar /> : <span class="spacer" />}
        <IconButton icon="theme" label="Dark theme" pressed={dark.value} onClick={() => (dark.value = !dark.value)} />
        <IconButton icon="help" label="Keys" keys="?" onClick={openKeys} />
      </header>
      {base.value ? (
        <>
          <Docks key={base.value.id} />
          <Timeline />
        </>
      ) : (
        <Gallery />
      )}
      <Toast />
      <Dialog />
    </div>
  );
}
