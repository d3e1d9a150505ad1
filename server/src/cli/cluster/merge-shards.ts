import { greatest, group, range } from "d3-array";
import { openStudy } from "../../study/run-study";
import { Failure } from "../failure";
import { checkDestination } from "../output";
import { destinationOf, reportOn, type ReportOptions } from "../reporting";
import { printDiagnostics } from "../terminal";
import { checksumOf, differenceOf, identityOf, ledgerOf, readShard, type ShardContent } from "./shard-file";

interface NamedShard extends ShardContent {
  file: string;
}

function refuse(faults: string[]): never {
  throw new Failure(["The shards cannot be merged.", ...faults].join("\n  "));
}

/** The foreign, duplicated and missing shards. */
function faultsAmong(shards: NamedShard[], { run }: ShardContent): string[] {
  const faults: string[] = [];
  const files = new Map<number, string>();
  for (const { file, index, run: own } of shards) {
    const difference = differenceOf(own, run);
    const twin = files.get(index);
    if (difference) faults.push(`"${file}" is from another run: ${difference}. Leave it out.`);
    else if (twin) faults.push(`"${file}" duplicates "${twin}": both are shard ${index}/${run.count}. Leave one out.`);
    else files.set(index, file);
  }
  for (const index of range(1, run.count + 1).filter((wanted) => !files.has(wanted))) {
    faults.push(`Shard ${index}/${run.count} is missing. Compute it with --shard ${index}/${run.count}.`);
  }
  return faults;
}

/** Every shard of one run, once each. */
function gather(files: string[]): NamedShard[] {
  const shards: NamedShard[] = [];
  const faults: string[] = [];
  for (const file of files) {
    const shard = readShard(file);
    if (typeof shard === "string") faults.push(`"${file}" ${shard}.`);
    else shards.push({ ...shard, file });
  }
  // The run that is meant is the one that most of them belong to.
  const runs = group(shards, ({ run }) => checksumOf(run));
  const meant = greatest(runs.values(), ({ length }) => length);
  if (meant) faults.push(...faultsAmong(shards, meant[0]));
  return faults.length > 0 ? refuse(faults) : shards;
}

export async function mergeShards(files: string[], options: ReportOptions & { study?: string }): Promise<void> {
  const shards = gather(files);
  const [{ run, study: lastSeen, file }] = shards;
  const study = openStudy(options.study ?? lastSeen, { only: run.analyses });
  if (!study.loaded) {
    printDiagnostics(study.report.diagnostics);
    refuse(["Their study must be as it was when they were computed. If it has moved, name it with --study."]);
  }
  const difference = differenceOf(run, identityOf(study, run.count));
  if (difference) refuse([`"${file}" is out of date, like the rest: ${difference}. Compute them again.`]);

  const inputs = [...study.files, ...files];
  checkDestination(destinationOf(options, inputs));
  await reportOn(study, options, inputs, { ledger: ledgerOf(shards) });
}
