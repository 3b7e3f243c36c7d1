// The language server: errors, definitions, hover, completion and formatting.
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  type CompletionItem,
  CompletionItemKind,
  type Connection,
  DiagnosticSeverity,
  type Location,
  type Range,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { builtInNames } from "../../compiler/elaborate/calls.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { type Files, identityOf, overlayFiles } from "../../hdl/files.ts";
import { format } from "../../hdl/format.ts";
import { RESERVED } from "../../hdl/lexer.ts";
import { lineSpan, placeOf, positionOf, type Span, textOf } from "../../hdl/source.ts";
import { diskPath } from "../disk.ts";
import { Analysis } from "./analysis.ts";
import { cursorAt } from "./cursor.ts";
import { type Entity, Symbols } from "./symbols.ts";

const TYPING_MS = 150;

const KINDS: Record<Entity["role"], CompletionItemKind> = {
  module: CompletionItemKind.Module,
  type: CompletionItemKind.Struct,
  constant: CompletionItemKind.Constant,
  param: CompletionItemKind.TypeParameter,
  in: CompletionItemKind.Property,
  out: CompletionItemKind.Property,
  wire: CompletionItemKind.Variable,
  field: CompletionItemKind.Field,
  member: CompletionItemKind.EnumMember,
};

const MEMORY = "words width init image at order zero";
const BUILT_IN_PORTS = new Map(
  Object.entries({
    dff: "d clk enable reset clear init",
    latch: "d enable init",
    tri: "data enable",
    add: "a b carry",
    clock: "period phase high",
    write: "address data clk enable lanes priority",
    ram: MEMORY,
    rom: MEMORY,
    regfile: MEMORY,
  }),
);

function pathOf(uri: string): string {
  return uri.startsWith("file:") ? fileURLToPath(uri).replaceAll("\\", "/") : uri;
}

function rangeOf(span: Span): Range {
  const [start, end] = [span.start, span.end].map((at) => {
    const { line, column } = positionOf({ ...span, start: at });
    return { line: line - 1, character: column - 1 };
  });
  return { start, end };
}

function lineOf({ name }: Entity, above = 0): string {
  const line = positionOf(name.span).line - above;
  return line > 0 ? textOf(lineSpan(name.span.source, line)).trim() : "";
}

/** A wire's comment is not in the tree, so it is taken from the lines above it. */
function commentOf(entity: Entity): string {
  const lines: string[] = [];
  for (let up = 1; !entity.doc && lineOf(entity, up).startsWith("//"); up++)
    lines.unshift(lineOf(entity, up).replace(/^\/\/ ?/, ""));
  return entity.doc ?? lines.join("\n");
}

export function serve(connection: Connection, disk: Files): void {
  const documents = new TextDocuments(TextDocument);
  const analyses = new Map<string, Analysis>();
  let timer: NodeJS.Timeout | undefined;

  function analysisOf(uri: string): Analysis {
    const open = documents.all().map((document) => [pathOf(document.uri), document.getText()]);
    const analysis = analyses.get(uri) ?? new Analysis(pathOf(uri), overlayFiles(disk, Object.fromEntries(open)));
    analyses.set(uri, analysis);
    return analysis;
  }

  /** A fault in another file is shown at the top of this one, which it keeps from compiling. */
  function publish({ uri, version }: TextDocument): void {
    const { diagnostics: faults, unit } = analysisOf(uri);
    const { source } = unit.tree;
    const diagnostics = faults.map(({ code, message, help, span, instance }) => {
      const isHere = span?.source === source;
      const range = rangeOf(isHere ? span : lineSpan(source, 1));
      const text = `${span && !isHere ? `${placeOf(span)}: ` : ""}${message}${instance?.includes(".") ? ` (in ${instance})` : ""}\n${help}`;
      return { range, code, message: text, severity: DiagnosticSeverity.Error, source: "latchwork" };
    });
    connection.sendDiagnostics({ uri, version, diagnostics });
  }

  function changed(): void {
    analyses.clear();
    clearTimeout(timer);
    timer = setTimeout(() => documents.all().forEach(publish), TYPING_MS);
  }

  function at({ textDocument, position }: TextDocumentPositionParams): {
    analysis: Analysis;
    symbols: Symbols;
    offset: number;
    cursor: ReturnType<typeof cursorAt>;
  } {
    const analysis = analysisOf(textDocument.uri);
    const { source } = analysis.unit.tree;
    const offset = TextDocument.create("", "", 0, source.text).offsetAt(position);
    return { analysis, symbols: new Symbols(analysis), offset, cursor: cursorAt(source.text, offset) };
  }

  function entityAt(params: TextDocumentPositionParams): Entity | undefined {
    const { symbols, offset, cursor } = at(params);
    const label = cursor.callee && cursor.isLabel ? symbols.argumentsOf(cursor.callee) : [];
    return label.find(({ name }) => name.name === cursor.path[0]) ?? symbols.resolve(cursor.path, offset);
  }

  connection.onInitialize(() => ({
    serverInfo: { name: "latchwork" },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      definitionProvider: true,
      hoverProvider: true,
      completionProvider: { triggerCharacters: [".", "("] },
      documentFormattingProvider: true,
    },
  }));
  documents.onDidChangeContent(changed);
  documents.onDidClose(({ document }) => {
    connection.sendDiagnostics({ uri: document.uri, diagnostics: [] });
    changed();
  });

  connection.onDefinition((params): Location | null => {
    const span = entityAt(params)?.name.span;
    if (!span) return null;
    const open = documents.keys().find((uri) => identityOf(disk, pathOf(uri)) === identityOf(disk, span.source.path));
    return { uri: open ?? pathToFileURL(diskPath(span.source.path)).href, range: rangeOf(span) };
  });

  connection.onHover((params) => {
    const entity = entityAt(params);
    if (!entity) return null;
    const widths = at(params).analysis.widthsAt(entity.name.span);
    const parts = [
      lineOf(entity).replace(/ \{$/, ""),
      widths.length > 0 && `${entity.name.name}: ${widths.slice(0, 6).join(", or ")}`,
      commentOf(entity),
    ];
    return { contents: { kind: "plaintext", value: parts.filter(Boolean).join("\n\n") } };
  });

  connection.onCompletion((params): CompletionItem[] => {
    const { symbols, offset, cursor } = at(params);
    const item = (entity: Entity): CompletionItem => ({
      label: entity.name.name,
      kind: KINDS[entity.role],
      detail: lineOf(entity),
    });
    const distinct = (items: CompletionItem[]): CompletionItem[] =>
      [...new Map(items.reverse().map((one) => [one.label, one])).values()].reverse();
    if (cursor.path.length > 1) {
      const owner = symbols.resolve(cursor.path.slice(0, -1), offset);
      return owner ? distinct(symbols.membersOf(owner, offset).map(item)) : [];
    }
    const { callee = "" } = cursor;
    const ports =
      BUILT_IN_PORTS.get(callee)
        ?.split(" ")
        .map((label) => ({ label, kind: KINDS.in })) ?? symbols.argumentsOf(callee).map(item);
    return distinct([
      ...ports.map((port) => ({
        ...port,
        label: `${port.label}:`,
        insertText: `${port.label}: `,
        sortText: `0${port.label}`,
      })),
      ...symbols.visible(offset).map(item),
      ...builtInNames().map((label) => ({ label, kind: CompletionItemKind.Function })),
      ...Array.from(RESERVED, (label) => ({ label, kind: CompletionItemKind.Keyword })),
    ]);
  });

  connection.onDocumentFormatting(({ textDocument }) => {
    const { source } = analysisOf(textDocument.uri).unit.tree;
    try {
      const isWindows = documents.get(textDocument.uri)?.getText().includes("\r\n");
      const newText = format(source).replaceAll("\n", isWindows ? "\r\n" : "\n");
      return [{ range: rangeOf({ source, start: 0, end: source.text.length }), newText }];
    } catch (error) {
      // A file with a syntax error is left as it is, and its errors are on screen already.
      if (error instanceof LatchworkError) return [];
      throw error;
    }
  });

  documents.listen(connection);
  connection.listen();
}
