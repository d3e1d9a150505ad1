// Text that is being typed seldom parses. With a stand-in word at the cursor, it does.
import { readdirSync } from "node:fs";
import path from "node:path";
import { CompletionItemKind, InsertTextFormat, MarkupKind } from "vscode-languageserver";
import type { CompletionItem, MarkupContent, Position } from "vscode-languageserver";
import * as z from "zod";
import { ANALYSES, isAnalysisType } from "../analyses";
import { LIST_NAMES, LISTS } from "../formats/changes";
import { valueAt } from "../formats/schema/validate";
import { childForms, formsOf, keyForms, metaOf } from "../formats/schema/walk";
import { FORMAT_VERSION } from "../model/study";
import { resolveReference } from "../study/sources";
import { meaningOf } from "./hover";
import { definitionsFor } from "./names";
import { isJson, SchemaDocument, spell, spellKey, type Step, type Token } from "./schema-document";
import type { Workspace } from "./workspace";

const STAND_IN = "standIn";
const ONE_LINE_ITEM = /^\s*(- )?\{[^&]*\},?\s*$/;
const READABLE = /\.(ya?ml|json|m|raw|pras|csv|xlsx|dat|txt|fuzzy|fis|fcl)$/i;

type Forms = Step["forms"];
type Offer = Omit<CompletionItem, "textEdit" | "insertText"> & { text: string };

/** What is being typed, and where. */
interface Site {
  file: string;
  typed: string;
  workspace: Workspace;
}

const markdown = (value: string): MarkupContent => ({ kind: MarkupKind.Markdown, value });

function keysOf(forms: Forms): string[] {
  return [...new Set(forms.flatMap((form) => (form instanceof z.ZodObject ? Object.keys(form.shape) : [])))];
}

function paths({ file, typed }: Site): string[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  try {
    return readdirSync(resolveReference(file, folder), { withFileTypes: true })
      .filter((entry) => !entry.name.startsWith(".") && (entry.isDirectory() || READABLE.test(entry.name)))
      .map(({ name }) => folder + name)
      .filter((name) => name !== path.basename(file));
  } catch {
    return [];
  }
}

function names(forms: Forms, site: Site): Omit<Offer, "text">[] {
  const kind = metaOf(forms, "refersTo");
  if (!kind) return [];
  if (kind === "file") return paths(site).map((label) => ({ label, kind: CompletionItemKind.File }));
  return definitionsFor(site.file, site.workspace)
    .filter((definition) => definition.kind === kind)
    .map(({ id }) => ({ label: id, kind: CompletionItemKind.Reference, detail: kind }));
}

function choicesOf(form: Forms[number]): unknown[] {
  if (form instanceof z.ZodEnum) return form.options;
  if (form instanceof z.ZodLiteral) return [...form.values];
  return form instanceof z.ZodBoolean ? [true, false] : [];
}

function values({ forms, path: at }: Step, site: Site): Offer[] {
  const choices = at.join() === "gridrel" ? [FORMAT_VERSION] : [...new Set(forms.flatMap(choicesOf))];
  const typeOf = (choice: string): Forms =>
    at.at(-1) === "type" && isAnalysisType(choice) ? formsOf(ANALYSES[choice].schema, undefined) : [];
  return [
    ...names(forms, site).map((name) => ({ ...name, text: spell(name.label, site.file) })),
    ...choices.map((choice) => ({
      label: String(choice),
      kind: CompletionItemKind.EnumMember,
      documentation: markdown(meaningOf({ forms: typeOf(String(choice)) })),
      text: typeof choice === "string" ? spell(choice, site.file) : JSON.stringify(choice),
    })),
  ];
}

/** Under `set`, only the keys of that id's kind of component. */
function keysAt({ forms, path: at }: Step, { file, workspace }: Site): string[] {
  const found =
    at.at(-2) === "set" &&
    definitionsFor(file, workspace).find((one) => one.kind === "component" && one.id === at.at(-1));
  const shape = found && LIST_NAMES.filter((list) => list === found.list).map((list) => LISTS[list].schema.shape)[0];
  return keysOf(forms).filter((key) => !shape || key in shape);
}

function keys(step: Step, site: Site, colon: string): Offer[] {
  const { forms, value } = step;
  const fields = keysAt(step, site).map((label) => ({
    label,
    kind: CompletionItemKind.Property,
    documentation: markdown(meaningOf({ forms: childForms(forms, label, undefined) })),
  }));
  return [...fields, ...names(keyForms(forms), site)]
    .filter(({ label }) => !Object.hasOwn(value ?? {}, label))
    .map((offer) => ({ ...offer, text: spellKey(offer.label, site.file) + colon }));
}

/** A whole analysis of each type, under a name that is free. */
function analyses(value: unknown, indent: string): Offer[] {
  return Object.entries(ANALYSES).map(([type, { schema, snippet }]) => {
    let name = type;
    for (let n = 2; Object.hasOwn(value ?? {}, name); n++) name = `${type}-${n}`;
    return {
      label: type,
      kind: CompletionItemKind.Snippet,
      detail: "New analysis",
      documentation: markdown(meaningOf({ forms: formsOf(schema, undefined) })),
      insertTextFormat: InsertTextFormat.Snippet,
      text: `${name}:\n${snippet.replace(/^/gm, "  ")}`.replace(/^/gm, indent),
    };
  });
}

function offersAt(token: Token, site: Site, { startsBlock, hasColon }: Record<string, boolean>): Offer[] {
  const [parent] = token.parents;
  // Alone in its block, the word may be a value, as in a list of ids.
  const isAlone = startsBlock && token.entry?.siblings.length === 1;
  const own = token.onKey ? keys(parent, site, hasColon ? "" : ": ") : values(token, site);
  return isAlone ? [...own, ...values(parent, site)] : own;
}

/**
 * The column of the analyses' names, if a new one may start on this line. That is so at any indentation
 * but that of an analysis's own options.
 */
function analysisColumn(lines: string[], { line, character }: Position): number | undefined {
  const indentOf = (text: string): number => text.search(/\S/);
  const isContent = (text: string): boolean => /^\s*[^\s#]/.test(text);
  const above = lines.slice(0, line).filter(isContent);
  const heading = above.findLastIndex((text) => indentOf(text) === 0);
  if (!/^analyses:\s*(#|$)/.test(above[heading] ?? "")) return undefined;
  const [previous, next = ""] = [above[above.length - 1], lines.slice(line + 1).find(isContent)];
  const column = Math.max(indentOf(above.at(heading + 1) ?? next), 0) || character || 2;
  if (indentOf(next) > column) return undefined;
  const isClosed = above.length === heading + 1 || (indentOf(previous) === column && /\}\s*(#|$)/.test(previous));
  return character <= column || isClosed ? column : undefined;
}

export function completion(file: string, position: Position, workspace: Workspace): CompletionItem[] {
  const kind = workspace.kind(file);
  if (kind !== "study" && kind !== "case") return [];
  const lines = workspace.text(file)?.split(/\r?\n/) ?? [];
  const line = lines.at(position.line) ?? "";
  const before = line.slice(0, position.character).replace(/["']?[\p{L}\p{N}_./\\-]*$/u, "");
  const after = line.slice(position.character).replace(/^[\p{L}\p{N}_./\\-]*/u, "");
  const quote = /^["']/.exec(line.slice(before.length))?.[0];
  const rest = quote && after.startsWith(quote) ? after.slice(1) : after;

  const hasColon = /^\s*:/.test(rest);
  const startsBlock = !isJson(file) && /^\s*(- +)*$/.test(before) && /^\s*(#|$)/.test(rest);
  const standIn = isJson(file) ? `"${STAND_IN}"` : STAND_IN + (startsBlock ? ":" : "");
  // Whole items on other lines tell nothing about this one, and are nearly all of a large case.
  const slim = lines.map((text) => (ONE_LINE_ITEM.test(text) && lines.length > 1000 ? "" : text));
  slim[position.line] = before + standIn + rest;
  const token = new SchemaDocument(file, slim.join("\n")).tokenAt({ ...position, character: before.length + 1 });

  const site = { file, workspace, typed: line.slice(before.length, position.character).replace(/^["']/, "") };
  const column =
    startsBlock && !before.trim() ? analysisColumn(lines, { ...position, character: before.length }) : undefined;
  const start = Math.min(before.length, column ?? Infinity);
  const offers: Offer[] = [];
  if (column !== undefined) {
    const taken = valueAt(new SchemaDocument(file, lines.with(position.line, "").join("\n")).source.data, ["analyses"]);
    offers.push(...analyses(taken, " ".repeat(column - start)));
  }
  // At the margin, the line may as well start the study's next key.
  if (token && (column === undefined || !before)) offers.push(...offersAt(token, site, { startsBlock, hasColon }));

  const range = {
    start: { line: position.line, character: start },
    end: { line: position.line, character: line.length - rest.length },
  };
  return offers.map(({ text, ...item }, i) => ({
    ...item,
    sortText: String(i).padStart(6, "0"),
    filterText: before.slice(start) + (quote ?? "") + item.label,
    textEdit: { range, newText: text },
  }));
}
