import type { Ledger } from "../../engine/parallel/ledger";
import type { Shard } from "../../engine/parallel/runner";
import type { OpenedStudy } from "../../study/run-study";
import { EXIT, Failure } from "../failure";
import { isStream, writeResult } from "../output";
import { compute, destinationOf, type ReportOptions } from "../reporting";
import { tell } from "../terminal";
import { formatShard, isFinished } from "./shard-file";

export async function runShard(study: OpenedStudy, shard: Shard, options: ReportOptions): Promise<void> {
  const { output } = options;
  const name = `Shard ${shard.index}/${shard.count}`;
  if (output === undefined && process.stdout.isTTY) {
    throw new Failure("A shard is for `gridrel merge` to read. Name its file with --output.", EXIT.usage);
  }
  if (output !== undefined && !isStream(output) && isFinished(output, study, shard)) {
    tell(`${name} is already finished, in "${output}".`);
    return;
  }
  // The report rests on a share of the parts, so it is dropped. The merge meets every true fault and warning again.
  const ledger: Ledger = new Map();
  const { interrupted } = await compute(study, options, { ledger, shard });
  if (interrupted) throw new Failure(`${name} was interrupted, so it is not written. Run it again.`, EXIT.interrupted);
  await writeResult(formatShard(study, shard, ledger), destinationOf(options, study.files));
}
