// Finds the branches, and pairs of them, that shed load by themselves. In a large network these are too
// many to list and too rare to draw by chance, yet they make most of the variance.
import { evaluatorOf } from "../evaluation/evaluator-cache";
import type { System } from "../system/system";
import { defineJob, type Runner } from "../parallel/job";

const BRANCHES_PER_CHUNK = 16;

/** One or two outages, and the MW that they shed at peak beyond what fewer of them do. */
export interface Suspect {
  outages: number[];
  shed: number;
}

function failingBranches({ outages }: System): number[] {
  return [...outages.keys()].filter((i) => outages[i].kind === "branch" && outages[i].unavailability > 0);
}

const screenJob = defineJob<System, Suspect[]>("screening", async (system) => {
  const evaluator = await evaluatorOf(system);
  const branches = failingBranches(system);
  const first = system.network.generators.length;
  const shed = (...down: number[]): number => evaluator.curtailment(down).total;
  const suspectsWith = (outage: number): Suspect[] => {
    const partners = evaluator.parallelPaths(outage - first).map((branch) => branch + first);
    return [
      { outages: [outage], shed: shed(outage) - shed() },
      ...partners
        .filter((partner) => system.outages[partner].unavailability > 0)
        .map((partner) => ({
          outages: [outage, partner].sort((a, b) => a - b),
          shed: shed(outage, partner) - Math.max(shed(outage), shed(partner)),
        })),
    ];
  };
  return (chunk) =>
    branches
      .slice(chunk * BRANCHES_PER_CHUNK, (chunk + 1) * BRANCHES_PER_CHUNK)
      .flatMap(suspectsWith)
      .filter((suspect) => suspect.shed > 1e-3);
});

export async function screen(system: System, runner: Runner): Promise<Suspect[]> {
  const { length } = failingBranches(system);
  if (length === 0) return [];
  const suspects = new Map<string, Suspect>();
  await runner.each(screenJob, system, Math.ceil(length / BRANCHES_PER_CHUNK), (found) => {
    for (const suspect of found) suspects.set(suspect.outages.join(), suspect);
  });
  return [...suspects.values()];
}
