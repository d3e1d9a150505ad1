// From a CSV of observations to the text of a .fuzzy file, for the command line and the editor.
import path from "node:path";
import { learn, type Fit, type Learned, type LearningOptions } from "../engine/learning/learn";
import { readObservations, type ColumnChoice } from "../formats/observations";
import { warningAt } from "../formats/places";
import { writeRules } from "../formats/rules/write";
import { startOf, type Parsed } from "../model/diagnostic";
import { percent } from "../model/percent";
import type { LearningMethod, Variable } from "../model/rules";
import { withUnit } from "./apply-rules";
import type { Sources } from "./sources";
import { tableText } from "./table-text";

const METHOD_NAMES: Record<LearningMethod, string> = {
  subtractive: "subtractive clustering",
  "c-means": "fuzzy c-means",
  anfis: "ANFIS",
};

export interface LearnedRules extends Learned {
  text: string;
  /** One sentence, with the held-out error. */
  summary: string;
}

function describeFit({ rows, rms, share }: Fit, which: string, output: Variable): string {
  return `RMS error on ${rows} ${which} rows: ${withUnit(rms, output, 3)} (${percent(share)} of the range of ${output.name}).`;
}

export function learnRules(
  file: string,
  sources: Sources,
  options: LearningOptions & ColumnChoice & { sheet?: string },
): Parsed<LearnedRules> {
  const { value, diagnostics } = sources.open(file, () =>
    readObservations(file, tableText(file, sources, options.sheet).text, options),
  );
  if (!value) return { diagnostics };
  const learned = learn(value, options);
  const { base, radius, training, heldOut } = learned;
  const used = training.rows + heldOut.rows;
  if (used < value.rows.length) {
    diagnostics.push(
      warningAt(startOf(file), `Only ${used} of the ${value.rows.length} rows are used, drawn at random.`),
    );
  }
  const [output] = base.outputs;
  const summary = describeFit(heldOut, "held-out", output);
  const names = base.inputs.map(({ name }) => name);
  const remarks = [
    `Learned from ${path.basename(file)} by ${METHOD_NAMES[options.method]}, with a cluster radius of ${radius}.`,
    summary,
    describeFit(training, "training", output),
    ...(base.inference === "sugeno"
      ? [`A linear term gives its slope in ${names.join(", in ")}, then its intercept.`]
      : []),
  ];
  return { value: { ...learned, text: writeRules(base, remarks), summary }, diagnostics };
}
