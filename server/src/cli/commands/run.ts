import { Option, type Command } from "commander";
import type { Shard } from "../../engine/parallel/runner";
import type { ShownAnalysis } from "../../model/report";
import type { LoadedStudy } from "../../study/load-study";
import { openStudy, type OpenedStudy } from "../../study/run-study";
import { counterpartOf } from "../../views/comparison";
import { MAX_SHARDS, repeated, shardOf, wholeNumber } from "../arguments";
import { EXIT, Failure } from "../failure";
import { checkDestination } from "../output";
import { destinationOf, reportOn, withReportOptions, type ReportOptions } from "../reporting";

interface Options extends ReportOptions {
  only?: string[];
  baseline?: string;
  shard?: Shard;
  slurm?: number;
}

/** Only those of its analyses that have a counterpart in the study are run. */
function openBaseline(file: string, study: OpenedStudy): OpenedStudy {
  const baseline = openStudy(file);
  if (!study.loaded || !baseline.loaded) return baseline;
  const [own, others] = [typesIn(study.loaded, study.names), typesIn(baseline.loaded, baseline.names)];
  const names = own.flatMap((analysis) => counterpartOf(analysis, own, others)?.name ?? []);
  if (names.length > 0) return { ...baseline, names };
  const remedy = "Give an analysis the same name and type in both.";
  throw new Failure(`"${file}" has no analysis to compare with this study's. ${remedy}`, EXIT.usage);
}

function typesIn({ study }: LoadedStudy, names: string[]): Pick<ShownAnalysis, "name" | "type">[] {
  return names.map((name) => ({ name, type: study.analyses[name].type }));
}

async function run(file: string, options: Options): Promise<void> {
  const study = openStudy(file, { only: options.only });
  const baseline = options.baseline === undefined ? undefined : openBaseline(options.baseline, study);
  const inputs = [...study.files, ...(baseline?.files ?? [])];
  checkDestination(destinationOf(options, inputs));
  if (study.loaded && options.shard) {
    const { runShard } = await import("../cluster/run-shard");
    await runShard(study, options.shard, options);
  } else if (study.loaded && options.slurm) {
    const { runOnSlurm } = await import("../cluster/run-on-slurm");
    await runOnSlurm(study, options.slurm, options);
  } else {
    await reportOn(study, { ...options, against: baseline }, inputs);
  }
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("run a study's analyses and print their results")
    .argument("<study>", "a *.study.yaml or *.study.json file")
    .option("--only <name>", "run this analysis alone; repeat it for more", repeated);
  const shard = new Option("--shard <I/N>", "compute share I of N, for `gridrel merge`");
  const baseline = new Option("--baseline <study>", "run that study too, and show the differences from it");
  withReportOptions(command)
    .addOption(baseline.conflicts(["shard", "slurm"]))
    .addOption(shard.argParser(shardOf).conflicts(["slurm", "requireTargets"]))
    .option("--slurm <N>", "compute N shards as a Slurm job array, wait, and merge", wholeNumber(1, MAX_SHARDS))
    .action(run);
}
