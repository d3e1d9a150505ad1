// Answers the extension's requests that make something new from a file: a study, an import, learned rules, a preview.
import { lstatSync } from "node:fs";
import path from "node:path";
import type { Connection } from "vscode-languageserver";
import { isError, type Parsed } from "../model/diagnostic";
import { convert } from "../study/convert";
import type { LearnedRules } from "../study/learn-rules";
import { newStudy, studyFileFor, tableFileFor } from "../study/new-study";
import { previewRules } from "../study/preview-rules";
import { Sources } from "../study/sources";
import { formatDiagnostic } from "../views/figures";
import type { Live } from "./live";
import { fileOf, uriOf } from "./locations";
import type { NewFile } from "./protocol";
import { answer, refuse } from "./requests";

/** Refuses with the first error, if there is one. */
function valueOf<T>({ value, diagnostics }: Parsed<T>): T {
  const error = diagnostics.find(isError);
  return value ?? refuse(error ? formatDiagnostic(error) : "It was cancelled.");
}

function newFile<T>(parsed: Parsed<T>, describe: (value: T) => Omit<NewFile, "warnings">): NewFile {
  return { ...describe(valueOf(parsed)), warnings: parsed.diagnostics.map(formatDiagnostic) };
}

/** Numbered, where a study or its table has the name already. */
function freeName(study: string): string {
  const isTaken = (file: string): boolean => lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  let name = study;
  for (let n = 2; [name, tableFileFor(name)].some(isTaken); n++) name = study.replace(/\.study\.yaml$/, `-${n}$&`);
  return name;
}

export function serveTools(connection: Connection, { workspace, threads }: Live): void {
  answer(connection, "gridrel/previewRules", ({ uri, text, choice }) => previewRules(fileOf(uri), text, choice));

  answer(connection, "gridrel/networks", () => workspace.networks().map(uriOf));

  answer(connection, "gridrel/newStudy", ({ uri }) => {
    const [network, sources] = [fileOf(uri), new Sources(workspace.buffers)];
    const { files } = valueOf(newStudy(network, freeName(studyFileFor(network, sources)), sources));
    return files.map(([file, text]) => ({ uri: uriOf(file), text }));
  });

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
