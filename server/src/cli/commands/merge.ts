import type { Command } from "commander";
import { withReportOptions, type ReportOptions } from "../reporting";

export function addMerge(program: Command): void {
  const command = program
    .command("merge")
    .description("join the shards of a run into its results")
    .argument("<shards...>", "every file that `gridrel run --shard` wrote")
    .option("--study <path>", "where the study is, if it has moved since the shards were computed");
  withReportOptions(command).action(async (files: string[], options: ReportOptions & { study?: string }) => {
    const { mergeShards } = await import("../cluster/merge-shards");
    await mergeShards(files, options);
  });
}
