// One CodeMirror view over several files, each with its own undo history and cursor.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { Annotation, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import type { Problem } from "../session/protocol.ts";
import { languageOf } from "./languages.ts";
import { theme } from "./theme.ts";

export interface EditorEvents {
  changed(path: string, text: string): void;
  /** The user asks for the wire named at this offset. */
  follow(path: string, offset: number): void;
  describe(path: string, offset: number): Promise<string | undefined>;
}

const fromOutside = Annotation.define<true>();

/** Left to itself, Chromium gives text typed over a selection an inline style, which the page forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  if (inputType !== "insertText" || data === null || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

export class Editor {
  private readonly view: EditorView;
  private readonly events: EditorEvents;
  private readonly states = new Map<string, EditorState>();
  private path = "";

  constructor(host: HTMLElement, events: EditorEvents) {
    // In a shadow root CodeMirror adopts its style sheets, and so needs no inline style, which the page forbids.
    const root = host.attachShadow({ mode: "open" });
    this.view = new EditorView({ root, parent: root });
    this.events = events;
  }

  show(path: string, text: string): void {
    const { view } = this;
    if (path !== this.path) {
      this.states.set(this.path, view.state);
      this.path = path;
      view.setState(this.states.get(path) ?? EditorState.create({ doc: text, extensions: this.extensions(path) }));
    }
    const old = view.state.doc.toString();
    if (old === text) return;
    // Replacing only what differs keeps the cursor and the scroll position.
    let [from, kept] = [0, 0];
    const shorter = Math.min(old.length, text.length);
    while (from < shorter && old[from] === text[from]) from++;
    while (kept < shorter - from && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    const changes = { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
    view.dispatch({ changes, annotations: fromOutside.of(true) });
  }

  mark(problems: readonly Problem[]): void {
    const marks = problems.flatMap(({ place, severity, message, help }) =>
      place?.file === this.path
        ? [{ from: this.within(place.start), to: this.within(place.end), severity, message: `${message}\n${help}` }]
        : [],
    );
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  scrollTo(offset: number): void {
    this.view.dispatch({ effects: EditorView.scrollIntoView(this.within(offset), { y: "start", yMargin: 45 }) });
  }

  reveal(start: number, end: number): void {
    const [anchor, head] = [this.within(end), this.within(start)];
    this.view.dispatch({ selection: { anchor, head }, effects: EditorView.scrollIntoView(head, { y: "center" }) });
    this.view.focus();
  }

  followCursor(): boolean {
    this.events.follow(this.path, this.view.state.selection.main.head);
    return true;
  }

  destroy(): void {
    this.view.destroy();
  }

  private within(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }

  private extensions(path: string): Extension {
    const { events } = this;
    return [
      [
        lineNumbers(),
        highlightActiveLine(),
        bracketMatching(),
        history(),
        search({ top: true }),
        languageOf(path),
        theme,
      ],
      keymap.of([
        { key: "Mod-Enter", run: () => this.followCursor() },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Source text", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (docChanged && !transactions.some((one) => one.annotation(fromOutside)))
          events.changed(path, state.doc.toString());
      }),
      EditorView.domEventHandlers({
        beforeinput: typeOverSelection,
        click: ({ ctrlKey, metaKey }) => (ctrlKey || metaKey) && this.followCursor(),
      }),
      hoverTooltip(async (_view, pos) => {
        const textContent = await events.describe(path, pos);
        if (textContent === undefined) return null;
        const dom = Object.assign(document.createElement("div"), { className: "cm-value", textContent });
        return { pos, above: true, create: () => ({ dom }) };
      }),
    ];
  }
}
