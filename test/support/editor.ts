// A workspace held in memory, with `‸` marking the cursor in one of its files.
import path from "node:path";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Studies } from "../../server/src/editor/studies";
import { Workspace } from "../../server/src/editor/workspace";
import { runStudy } from "../../server/src/study/run-study";

const FOLDER = path.resolve("/gridrel-fixture");

export const at = (name: string) => path.join(FOLDER, name);

export const CASE = `gridrel: 1
buses:
  - { id: north }
  - { id: 2, load: 50 }
generators:
  - { id: G1, bus: north, capacity: 60, failureRate: 10, repairRate: 90 }
  - { id: G2, bus: north, capacity: 60, failureRate: 20, repairRate: 80 }
branches:
  - { id: L1, from: north, to: 2, reactance: 0.1, rating: 100 }
`;

export const STUDY = `gridrel: 1
case: a.case.yaml
analyses:
  peak: { type: adequacy }
  cuts: { type: cut-sets, order: 2 }
  loss: { type: state, out: [G1, G2] }
`;

/** One unit, one line and the same load. */
export const MATPOWER = `function mpc = net
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;
  2 1 50 0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 60 0;
];
mpc.branch = [
  1 2 0 0.1 0 100 0 0 0 0 1 -360 360;
];
`;

/** Runs in this thread what the server would send to another. */
export async function runHere({ file, overlays, isDraft }, signal, listen) {
  const report = await runStudy(file, {
    overlays,
    isDraft,
    signal,
    onStart: (report) => listen({ kind: "start", report }),
    onAnalysis: (analysis) => listen({ kind: "analysis", analysis }),
  });
  listen({ kind: "end", report });
}

export function fixture(files: Record<string, string> = {}, run = runHere) {
  const workspace = new Workspace();
  let cursor = { file: "", position: { line: 0, character: 0 } };
  for (const [name, marked] of Object.entries({ "a.case.yaml": CASE, "a.study.yaml": STUDY, ...files })) {
    const text = marked.replace("‸", "");
    workspace.buffers.set(at(name), text);
    if (text !== marked) cursor = { file: at(name), position: documentOf(text).positionAt(marked.indexOf("‸")) };
  }
  return { workspace, studies: new Studies(workspace, run, () => {}), ...cursor };
}

const documentOf = (text: string) => TextDocument.create("", "", 0, text);

export const applyEdits = (text: string, edits) => TextDocument.applyEdits(documentOf(text), edits);

export const textIn = (text: string, range) => documentOf(text).getText(range);
