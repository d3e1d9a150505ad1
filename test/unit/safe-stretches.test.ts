// Stretches that one solve proves safe, against a solve for every change and hour.
import { range } from "d3-array";
import { afterEach, expect, test, vi } from "vitest";
import { hourlyInScope } from "../../server/src/analyses/parts/hourly";
import { blindTilt } from "../../server/src/engine/chronology/cross-entropy";
import { leadTimeOf } from "../../server/src/engine/chronology/lead-time";
import { SafeStretches } from "../../server/src/engine/chronology/safe-stretches";
import { pathsJob } from "../../server/src/engine/chronology/path-job";
import type { Part } from "../../server/src/engine/chronology/tally";
import { yearsJob } from "../../server/src/engine/chronology/year-job";
import { hoursJob } from "../../server/src/engine/hourly/hours-job";
import { toEnd } from "../../server/src/engine/parallel/steps";
import { systemOf } from "../../server/src/engine/system/system";
import { csv, storageStudy } from "../support/storage";
import { studyFrom } from "../support/study";

const SEEDS = range(Number(process.env.PROPERTY_RUNS ?? 8));
const HOURS = 96;

/** A network whose ratings bind, with so many units that states do not recur, and one factor on every load. */
function crowded(seed: number, hasStores: boolean) {
  const { study, files } = storageStudy(4 * seed + 1, HOURS);
  const { buses, branches, generators, storage } = study.case;
  const units = generators.flatMap((unit) =>
    unit.id === "PV" || unit.derated
      ? [unit]
      : range(12).map((i) => ({ ...unit, id: `${unit.id}-${i}`, capacity: (unit.capacity + i) / 9 })),
  );
  const levels = range(HOURS).map((hour) => 0.6 + hour / 160 + 0.2 * Math.sin(hour / 4));
  const stores = storage.map((store) => ({ ...store, selfDischarge: 0 }));
  return [
    {
      ...study,
      case: { buses, branches, generators: units, storage: hasStores ? stores : undefined },
      load: { profile: "load.csv", spread: 0.03 },
      commonCauses: [{ id: "C", members: ["L0", "G1-0", "G2-1"], probability: 0.7, failureRate: 40, repairTime: 8 }],
    },
    { ...files, "load.csv": csv({ load: levels }) },
  ] as const;
}

const JOBS = {
  years: (study) => [yearsJob, { system: systemOf(study) }],
  hours: (study) => [hoursJob, { hourly: hourlyInScope(study, { network: true }) }],
  paths(study) {
    const lead = leadTimeOf(systemOf(study), { hours: HOURS, start: 0 });
    return [pathsJob, { lead, tilt: blindTilt(lead, 2, []) }];
  },
};

afterEach(() => vi.restoreAllMocks());

test.each(Object.keys(JOBS))("skipping safe stretches changes no sum over simulated %s", async (name) => {
  let [proven, lost] = [0, 0];
  for (const seed of SEEDS) {
    const [job, input] = JOBS[name](studyFrom(...crowded(seed, name === "hours")));
    const sums = async () => toEnd<Part>((await job.prepare({ ...input, seed, size: 50 }))(0)).tables;
    const isSafe = vi.spyOn(SafeStretches.prototype, "isSafe");
    const quick = await sums();
    proven += isSafe.mock.results.filter(({ value }) => value).length;
    lost += Number(quick.some(({ length }) => length));
    isSafe.mockReturnValue(false);
    expect(quick).toEqual(await sums());
    isSafe.mockRestore();
  }
  expect(proven).toBeGreaterThan(10 * SEEDS.length);
  expect(lost).toBeGreaterThan(SEEDS.length / 2);
});
