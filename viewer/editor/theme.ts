// The editor's look, in the page's own colours.
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const frame = EditorView.theme({
  "&": { height: "100%", fontSize: "13px", color: "var(--text)", backgroundColor: "var(--surface)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.5" },
  ".cm-content": { caretColor: "var(--text)" },
  ".cm-gutters": { color: "var(--muted)", backgroundColor: "var(--surface)", border: "none" },
  ".cm-activeLine, .cm-activeLineGutter": { backgroundColor: "color-mix(in srgb, var(--accent) 7%, transparent)" },
  ".cm-line ::selection, .cm-line::selection": { backgroundColor: "var(--selected)" },
  ".cm-tooltip, .cm-panels": {
    color: "var(--text)",
    backgroundColor: "var(--surface-2)",
    border: "1px solid var(--border)",
    fontFamily: "var(--font)",
  },
  ".cm-textfield, .cm-button": { color: "var(--text)", background: "var(--surface)", fontSize: "12px" },
  ".cm-diagnostic": { whiteSpace: "pre-wrap", maxWidth: "420px" },
  ".cm-value": { padding: "3px 8px", fontFamily: "var(--mono)" },
  ".cm-lintRange-error": {
    backgroundImage: "none",
    backgroundColor: "var(--error-back)",
    textDecoration: "underline wavy var(--error)",
  },
  ".cm-lintRange-warning": { backgroundImage: "none", textDecoration: "underline dotted var(--unknown)" },
});

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--code-keyword)", fontWeight: "600" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: [tags.number, tags.string], color: "var(--code-literal)" },
  { tag: tags.typeName, color: "var(--code-type)" },
  { tag: tags.macroName, color: "var(--accent)" },
]);

export const theme = [frame, syntaxHighlighting(colours)];
