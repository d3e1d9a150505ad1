// Text that is being typed seldom parses. With a stand-in word at the cursor, it does.
import { readdirSync } from "node:fs";
import path from "node:path";
import { CompletionItemKind, InsertTextFormat, MarkupKind } from "vscode-languageserver";
import type { CompletionItem, MarkupContent, Position } from "vscode-languageserver";
import * as z from "zod";
import { ANALYSES, isAnalysisType } from "../analyses";
import { childForms, formsOf, keyForms, metaOf } from "../formats/schema/walk";
import { FORMAT_VERSION } from "../model/study";
import { isStructured } from "../study/file-kind";
import { resolveReference } from "../study/sources";
import { meaningOf } from "./hover";
import { definitionsFor } from "./names";
import { isJson, SchemaDocument, spell, spellKey, type Step } from "./schema-document";
import type { Workspace } from "./workspace";

const STAND_IN = "standIn";
const ONE_LINE_ITEM = /^\s*(- )?\{[^&]*\},?\s*$/;
const READABLE = /\.(ya?ml|json|m|raw|csv|fuzzy|fis|fcl)$/i;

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

function keys({ forms, value }: Step, site: Site, colon: string): Offer[] {
  const fields = keysOf(forms).map((label) => ({
    label,
    kind: CompletionItemKind.Property,
    documentation: markdown(meaningOf({ forms: childForms(forms, label, undefined) })),
  }));
  return [...fields, ...names(keyForms(forms), site)]
    .filter(({ label }) => !Object.hasOwn(value ?? {}, label))
    .map((offer) => ({ ...offer, text: spellKey(offer.label, site.file) + colon }));
}

/** A whole analysis of each type, under a name that is free. */
function analyses({ value }: Step): Offer[] {
  return Object.entries(ANALYSES).map(([type, { schema, snippet }]) => {
    let name = type;
    for (let n = 2; Object.hasOwn(value ?? {}, name); n++) name = `${type}-${n}`;
    return {
      label: type,
      kind: CompletionItemKind.Snippet,
      detail: "New analysis",
      documentation: markdown(meaningOf({ forms: formsOf(schema, undefined) })),
      insertTextFormat: InsertTextFormat.Snippet,
      text: `${name}:\n${snippet.replace(/^/gm, "  ")}`,
    };
  });
}

export function completion(file: string, position: Position, workspace: Workspace): CompletionItem[] {
  if (!isStructured(file)) return [];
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
  if (!token) return [];

  const site = { file, workspace, typed: line.slice(before.length, position.character).replace(/^["']/, "") };
  const [parent] = token.parents;
  const offers: Offer[] = [];
  if (!token.onKey) offers.push(...values(token, site));
  else if (startsBlock && parent.path.join() === "analyses") offers.push(...analyses(parent));
  else offers.push(...keys(parent, site, hasColon ? "" : ": "));
  // Alone in its block, the word may be a value, as in a list of ids.
  if (startsBlock && token.entry?.siblings.length === 1) offers.push(...values(parent, site));

  const range = {
    start: { line: position.line, character: before.length },
    end: { line: position.line, character: line.length - rest.length },
  };
  return offers.map(({ text, ...item }, i) => ({
    ...item,
    sortText: String(i).padStart(6, "0"),
    filterText: (quote ?? "") + item.label,
    textEdit: { range, newText: text },
  }));
}
