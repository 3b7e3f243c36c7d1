import { render } from "preact";
import { connect, info } from "./session/client.ts";
import { interrupt, resume } from "./session/playback.ts";
import { App } from "./shell/app.tsx";
import { navigate, overlay, selection } from "./shell/focus.ts";
import { onKey } from "./shell/keys.tsx";
import { complain } from "./shell/notice.ts";
import { place } from "./work/current.ts";
import { startRoutes } from "./work/routes.ts";
import { openFiles } from "./work/transfer.ts";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/shell.css";
import "./styles/panels.css";
import "./styles/gallery.css";

connect(interrupt, () => {
  // Both hold net numbers, which are another design's now.
  [selection.value, overlay.value] = [undefined, undefined];
  const opening = info.value?.entries.find(({ key }) => key === "view")?.path;
  if (opening && place.view.value.first) navigate({ path: opening });
  resume();
});

addEventListener("keydown", onKey);
addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
addEventListener(
  "drop",
  (event) => {
    const dropped = [...(event.dataTransfer?.files ?? [])];
    if (dropped.length === 0) return;
    event.preventDefault();
    openFiles(dropped).catch(complain);
  },
  { capture: true },
);

await startRoutes();
render(<App />, document.getElementById("app") ?? document.body);
