// An investment: changes to the study's case, and what they cost.
import type * as z from "zod";
import { applyChanges, checkChanged, checkChangedIds, COMPONENT_LISTS } from "../../formats/changes";
import { generatorSchema } from "../../formats/schema/case";
import { changeFields } from "../../formats/schema/changes";
import { mapping, measure } from "../../formats/schema/fields";
import { canFail, componentsOf } from "../../model/case";
import type { Problem } from "../../model/diagnostic";
import type { Study } from "../../model/study";
import { withFailureRates } from "./failure-rates";

export const investmentSchema = mapping({
  cost: measure("number", { above: 0 }).describe("What it costs, in any unit that all the investments share."),
  ...changeFields(generatorSchema.omit({ profile: true })),
});

export type Investment = z.output<typeof investmentSchema>;

export function withInvestment(study: Study, investment: Investment): Study {
  const changed = applyChanges(study.case, investment);
  const present = new Set(componentsOf(changed).map(({ id }) => id));
  return withFailureRates({
    ...study,
    case: changed,
    commonCauses: study.commonCauses.map((cause) => ({
      ...cause,
      members: cause.members.filter((id) => present.has(id)),
    })),
  });
}

export function checkInvestment(investment: Investment, { case: grid }: Study): Problem[] {
  const { add, remove, set, setBuses } = investment;
  if (![...Object.values(add), remove, set, setBuses].some((part) => Object.keys(part).length)) {
    return [{ path: [], onKey: true, message: 'This investment changes nothing. Give it "add", "remove" or "set".' }];
  }
  const strangers = checkChangedIds(grid, investment);
  if (strangers.length) return strangers;

  const problems = checkChanged(grid, applyChanges(grid, investment), investment);
  for (const list of COMPONENT_LISTS) {
    for (const [i, component] of add[list].entries()) {
      if (canFail(component)) continue;
      const message = `"${component.id}" has no outage data, so it never fails. If that is meant, write forcedOutageRate: 0.`;
      problems.push({ path: ["add", list, i, "id"], severity: "warning", message });
    }
  }
  return problems;
}
