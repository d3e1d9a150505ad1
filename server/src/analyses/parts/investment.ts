// An investment, written as changes to the study's case.
import * as z from "zod";
import { checkCase } from "../../formats/check-case";
import { branchSchema, busSchema, generatorSchema } from "../../formats/schema/case";
import { mapping, measure, reference } from "../../formats/schema/fields";
import { canFail } from "../../model/case";
import { isError, type Problem } from "../../model/diagnostic";
import type { Study } from "../../model/study";

const LISTS = ["buses", "generators", "branches"] as const;

export const investmentSchema = mapping({
  cost: measure("number", { above: 0 }).describe("What it costs, in any unit that all the investments share."),
  add: mapping({
    buses: z.array(busSchema).default([]).describe("New buses."),
    generators: z
      .array(generatorSchema.omit({ profile: true }))
      .default([])
      .describe("New units."),
    branches: z.array(branchSchema).default([]).describe("New branches."),
  })
    .prefault({})
    .describe("What is built, written as in a case."),
  remove: z
    .array(reference("component"))
    .default([])
    .describe("Generators and branches that are retired. To uprate one, remove it and add it again."),
});

export type Investment = z.output<typeof investmentSchema>;

/** What is added comes last in each of the case's lists. */
export function withInvestment(study: Study, { add, remove }: Investment): Study {
  const kept = <Item extends { id: string }>(items: Item[]): Item[] => items.filter(({ id }) => !remove.includes(id));
  const generators = [...kept(study.case.generators), ...add.generators];
  const branches = [...kept(study.case.branches), ...add.branches];
  const present = new Set([...generators, ...branches].map(({ id }) => id));
  return {
    ...study,
    case: { ...study.case, buses: [...study.case.buses, ...add.buses], generators, branches },
    commonCauses: study.commonCauses.map((cause) => ({
      ...cause,
      members: cause.members.filter((id) => present.has(id)),
    })),
  };
}

export function checkInvestment(investment: Investment, study: Study): Problem[] {
  const { add, remove } = investment;
  const existing = new Set([...study.case.generators, ...study.case.branches].map(({ id }) => id));
  const problems = remove.flatMap((id, i): Problem[] =>
    existing.has(id)
      ? []
      : [{ path: ["remove", i], message: `"${id}" is no generator or branch of the case. Name one that is.` }],
  );
  if (!remove.length && LISTS.every((list) => !add[list].length)) {
    problems.push({ path: [], onKey: true, message: 'This investment changes nothing. Give it "add" or "remove".' });
  }

  const changed = withInvestment(study, investment).case;
  for (const problem of checkCase(changed)) {
    const [list, place, ...within] = problem.path as [(typeof LISTS)[number], number, ...Problem["path"]];
    const added = place - (changed[list].length - add[list].length);
    if (added >= 0) problems.push({ ...problem, path: ["add", list, added, ...within] });
    else if (isError(problem)) problems.push({ path: ["add"], onKey: true, message: problem.message });
  }
  for (const list of ["generators", "branches"] as const) {
    for (const [i, component] of add[list].entries()) {
      if (canFail(component)) continue;
      const message = `"${component.id}" has no outage data, so it never fails. If that is meant, write forcedOutageRate: 0.`;
      problems.push({ path: ["add", list, i, "id"], severity: "warning", message });
    }
  }
  return problems;
}
