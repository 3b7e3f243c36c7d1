import { render } from "preact";
import { connect } from "./session/client.ts";
import { interrupt, resume } from "./session/playback.ts";
import { App } from "./shell/app.tsx";
import { overlay, selection } from "./shell/focus.ts";
import { onKey } from "./shell/keys.tsx";
import { complain } from "./shell/notice.ts";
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
