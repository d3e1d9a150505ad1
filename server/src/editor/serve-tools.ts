// Answers the extension's requests that make something new from a file: an import, learned rules, a preview.
import path from "node:path";
import type { Connection } from "vscode-languageserver";
import { isError, type Parsed } from "../model/diagnostic";
import { convert } from "../study/convert";
import type { LearnedRules } from "../study/learn-rules";
import { previewRules } from "../study/preview-rules";
import { Sources } from "../study/sources";
import { formatDiagnostic } from "../views/figures";
import type { Live } from "./live";
import { fileOf } from "./locations";
import type { NewFile } from "./protocol";
import { answer, refuse } from "./requests";

/** Refuses with the first error, if there is one. */
function newFile<T>({ value, diagnostics }: Parsed<T>, describe: (value: T) => Omit<NewFile, "warnings">): NewFile {
  const error = diagnostics.find(isError);
  if (!value) return refuse(error ? formatDiagnostic(error) : "It was cancelled.");
  return { ...describe(value), warnings: diagnostics.map(formatDiagnostic) };
}

export function serveTools(connection: Connection, { workspace, threads }: Live): void {
  answer(connection, "gridrel/previewRules", ({ uri, text, choice }) => previewRules(fileOf(uri), text, choice));

  answer(connection, "gridrel/convert", ({ uri }) =>
    newFile(new Sources(workspace.buffers).open(fileOf(uri), convert), (converted) => converted),
  );

  answer(connection, "gridrel/learnRules", async ({ uri, ...learning }, token) => {
    const file = fileOf(uri);
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort());
    let learned: Parsed<LearnedRules> = { diagnostics: [] };
    await threads.run({ file, overlays: workspace.unsaved([file]), learning }, controller.signal, (event) => {
      if (event.kind === "learned") learned = event.rules;
    });
    return newFile(learned, ({ text, summary }) => ({ name: `${path.parse(file).name}.fuzzy`, text, summary }));
  });
}
