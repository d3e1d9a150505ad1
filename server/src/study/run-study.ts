// Loads a study and runs its analyses: the way in for the command line, the editor and the library.
import { rollup, sum } from "d3-array";
import path from "node:path";
import { version } from "../../../package.json";
import type { System } from "../engine/system/system";
import type { Sharing } from "../engine/parallel/runner";
import { unknown } from "../formats/nearest";
import { diagnose } from "../model/diagnostic";
import type { AnalysisReport, NetworkOutline, Report } from "../model/report";
import { definitionsOf } from "./definitions";
import { loadStudy, type LoadedStudy } from "./load-study";
import { Run, type RunOptions } from "./run";
import { Sources } from "./sources";

function outlineOf({ study: { case: grid } }: LoadedStudy, { network }: System): NetworkOutline {
  const storage = rollup(
    grid.storage ?? [],
    (stores) => ({ capacity: sum(stores, ({ capacity }) => capacity), energy: sum(stores, ({ energy }) => energy) }),
    ({ bus }) => bus,
  );
  const buses = grid.buses.map(({ id, position, location }, i) => ({
    id,
    position,
    location,
    load: network.load[i],
    capacity: 0,
    storage: storage.get(id),
  }));
  for (const { bus, capacity } of network.generators) buses[bus].capacity += capacity;
  return {
    buses,
    generators: grid.generators.map(({ id, bus }) => ({ id, bus })),
    branches: grid.branches.map(({ id, from, to, rating, reverseRating }) => ({ id, from, to, rating, reverseRating })),
  };
}

/** @internal A study that has been read and checked, but not yet run. */
export interface OpenedStudy {
  file: string;
  /** The absolute path of every file read. */
  files: string[];
  /** The analyses to run. */
  names: string[];
  /** It has no network or analyses yet. */
  report: Report;
  /** Absent when the report has errors. */
  loaded?: LoadedStudy;
}

/** @internal */
export function openStudy(studyFile: string, { only, overlays }: RunOptions = {}): OpenedStudy {
  const file = path.resolve(studyFile);
  const sources = new Sources(overlays);
  const { value: loaded, diagnostics } = sources.open(file, loadStudy);
  const report: Report = {
    title: loaded?.study.name ?? loaded?.study.case.name ?? path.basename(file),
    version,
    inputs: [...sources.hashes].map(([input, sha256]) => ({
      file: path.relative(path.dirname(file), input).replaceAll(path.sep, "/"),
      sha256,
    })),
    network: { buses: [], generators: [], branches: [] },
    definitions: {},
    analyses: [],
    diagnostics,
  };
  const known = Object.keys(loaded?.study.analyses ?? {});
  const opened = { file, files: [...sources.hashes.keys()], names: [...new Set(only ?? known)], report };
  if (!loaded) return opened;

  const strangers = opened.names.filter((name) => !known.includes(name));
  for (const name of strangers) {
    const { message } = unknown("analysis", name, known);
    diagnostics.push(diagnose({ path: ["analyses"], onKey: true, message }, loaded.locate));
  }
  return strangers.length > 0 ? opened : { ...opened, loaded };
}

/** @internal */
export async function runOpened(opened: OpenedStudy, options: RunOptions, sharing?: Sharing): Promise<Report> {
  const { loaded, names, report } = opened;
  if (!loaded) return report;
  const diagnostics = [...report.diagnostics];
  const run = new Run(loaded, { ...options, sharing }, diagnostics);
  const frame = { ...report, network: outlineOf(loaded, run.system), definitions: definitionsOf(loaded) };
  options.onStart?.(frame);

  const analyses: AnalysisReport[] = [];
  for (const name of names) {
    const analysis = await run.report(name);
    if (analysis) analyses.push(analysis);
  }
  return { ...frame, analyses, diagnostics };
}

/** Faults in the input come back as the report's diagnostics. Nothing is thrown for them. */
export async function runStudy(studyFile: string, options: RunOptions = {}): Promise<Report> {
  return runOpened(openStudy(studyFile, options), options);
}
