// What limits the system: the energy that one more MW would save, on each branch and at each bus.
import { sort } from "d3-array";
import type { Branch, Case } from "../../model/case";
import { columnsOf } from "../../model/columns";
import type { Estimate } from "../../model/result";
import type { AdequacyResult, Relief } from "../../model/results/adequacy";
import { amount, inTurn, say } from "../../model/sentence";
import type { Cell, Section, Sentence, Shading } from "../../model/view";
import { NAMED } from "./finding";
import { indicesOver } from "./indices";
import { busLink, outageLink } from "./links";

/** A rating is named as a limit when a MW of it saves this share of what one saves at the best bus. */
const TELLING = 0.1;

/** Those where one more MW was found to save energy, the most first. */
function ranked(reliefs: Record<string, Partial<Relief>> = {}): [id: string, saved: Estimate][] {
  const saving = Object.entries(reliefs).flatMap(([id, { eensPerMw }]): [string, Estimate][] =>
    eensPerMw && eensPerMw.value > 0 ? [[id, eensPerMw]] : [],
  );
  return sort(saving, ([, { value }]) => -value);
}

const branchesOf = ({ branches }: Case): Map<string, Branch> => new Map(branches.map((branch) => [branch.id, branch]));

export function limitsFinding({ limits, buses, hours }: AdequacyResult, grid: Case): Sentence[] {
  const { unit } = indicesOver(hours).eens;
  const best = ranked(buses).at(0);
  const atBus = best
    ? [say`One more firm MW would save the most at bus ${busLink(best[0])}: ${amount(best[1], unit)}.`]
    : [];
  if (!limits) return atBus;
  const binding = ranked(limits).filter(
    ([, { value, lower }]) => lower > 0 && value >= TELLING * (best?.[1].value ?? 0),
  );
  if (!binding.length) return best ? [say`No branch's rating was shown to matter much.`, ...atBus] : [];
  const [[id, saved], ...next] = binding.slice(0, NAMED);
  const { from = "", to = "" } = branchesOf(grid).get(id) ?? {};
  const others = inTurn(next.map(([id, saved]) => say`${outageLink(id)} with ${amount(saved, unit)}`));
  const rest = next.length ? say` Next ${next.length > 1 ? "come" : "comes"} ${others}.` : "";
  return [
    say`The rating that limits the system most is that of ${outageLink(id)}, from bus ${from} to bus ${to}: one more MW would save ${amount(saved, unit)}.${rest}`,
  ];
}

export function limitSections({ limits, buses, hours }: AdequacyResult, grid: Case): Section[] {
  const saved = { label: "EENS saved by one more MW", unit: indicesOver(hours).eens.unit };
  const [byBranch, byBus, branches] = [ranked(limits), ranked(buses), branchesOf(grid)];
  const shading = (all: typeof byBus): Shading => ({
    ...saved,
    values: Object.fromEntries(all.map(([id, { value }]) => [id, value])),
  });
  const sections: Section[] = [];
  if (byBranch.length) {
    const rows = byBranch.map(([id, estimate], i): Cell[] => {
      const { from = "", to = "", rating = null } = branches.get(id) ?? {};
      return [i + 1, outageLink(id), busLink(from), busLink(to), rating, estimate];
    });
    const names = columnsOf("Rank", "Branch", "From bus", "To bus");
    const columns = [...names, { label: "Rating", unit: "MW" }, { ...saved, bars: true }];
    sections.push({ kind: "table", title: "What limits the system", columns, rows });
  }
  if (byBus.length && grid.buses.length > 1) {
    const rows = byBus.map(([id, estimate], i): Cell[] => [i + 1, busLink(id), estimate]);
    const columns = [{ label: "Rank" }, { label: "Bus" }, { ...saved, bars: true }];
    sections.push({ kind: "table", title: "Where firm supply would help", columns, rows });
  }
  if (byBranch.length) {
    const frames = [
      { label: "One more MW of firm supply, or of rating", buses: shading(byBus), branches: shading(byBranch) },
    ];
    sections.push({ kind: "diagram", title: "Where the limits are", frames });
  }
  return sections;
}
