import { Option, type Command } from "commander";
import type { Shard } from "../../engine/parallel/runner";
import { openStudy } from "../../study/run-study";
import { MAX_SHARDS, repeated, shardOf, wholeNumber } from "../arguments";
import { checkDestination } from "../output";
import { destinationOf, reportOn, withReportOptions, type ReportOptions } from "../reporting";

interface Options extends ReportOptions {
  only?: string[];
  shard?: Shard;
  slurm?: number;
}

async function run(file: string, options: Options): Promise<void> {
  const study = openStudy(file, { only: options.only });
  checkDestination(destinationOf(options, study.files));
  if (study.loaded && options.shard) {
    const { runShard } = await import("../cluster/run-shard");
    await runShard(study, options.shard, options);
  } else if (study.loaded && options.slurm) {
    const { runOnSlurm } = await import("../cluster/run-on-slurm");
    await runOnSlurm(study, options.slurm, options);
  } else {
    await reportOn(study, options, study.files);
  }
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("run a study's analyses and print their results")
    .argument("<study>", "a *.study.yaml or *.study.json file")
    .option("--only <name>", "run this analysis alone; repeat it for more", repeated);
  const shard = new Option("--shard <I/N>", "compute share I of N, for `gridrel merge`");
  withReportOptions(command)
    .addOption(shard.argParser(shardOf).conflicts(["slurm", "requireTargets"]))
    .option("--slurm <N>", "compute N shards as a Slurm job array, wait, and merge", wholeNumber(1, MAX_SHARDS))
    .action(run);
}
