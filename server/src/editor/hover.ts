import { MarkupKind, type Hover, type Position, type Range } from "vscode-languageserver";
import { ratesOf } from "../engine/probability/outage";
import { metaOf } from "../formats/schema/walk";
import type { Case, OutageData } from "../model/case";
import { central, HOURS_PER_YEAR } from "../model/quantity";
import type { CommonCause } from "../model/study";
import type { Link } from "../model/view";
import { isSameFile } from "../study/file-identity";
import { formatValue } from "../views/figures";
import { describeNumber } from "./hover-number";
import { describeResults } from "./hover-results";
import { describeTable } from "./hover-table";
import { literal, paragraphs } from "./markdown";
import { caseOf, nameAt } from "./names";
import type { Step, Token } from "./schema-document";
import type { Studies } from "./studies";
import type { Workspace } from "./workspace";

function hoverOf(blocks: (string | undefined)[], range: Range): Hover | undefined {
  const value = blocks.filter(Boolean).join("\n\n---\n\n");
  return value ? { contents: { kind: MarkupKind.Markdown, value }, range } : undefined;
}

/** A key's meaning, and the unit of a bare number under it. */
export function meaningOf({ forms }: Pick<Step, "forms">): string {
  const unit = metaOf(forms, "unit");
  return paragraphs(metaOf(forms, "description"), unit && `Unit: ${literal(unit)}, unless another is written.`);
}

function describeKey(token: Token): string | undefined {
  // The type of an analysis is described by the mapping that it chooses.
  const meaning = token.path.at(-1) === "type" ? meaningOf(token.parents[0]) : token.onKey && meaningOf(token);
  const title = token.onKey && token.path.at(-1) !== "type" ? token.path.at(-1) : token.value;
  return meaning ? paragraphs(`**${literal(String(title))}**`, meaning) : undefined;
}

function describeOutages(data: OutageData): string {
  const { unavailability, failureRate, repairRate } = ratesOf(data);
  if (!unavailability) return "It never fails.";
  const [rate, time] = [formatValue(failureRate, "/yr"), formatValue(HOURS_PER_YEAR / repairRate, "h")];
  const cycle = repairRate ? [`failure rate ${rate}`, `repair time ${time}`] : [];
  return [`Unavailability **${formatValue(unavailability)}**`, ...cycle].join(" · ");
}

function describeDefinition({ kind, id }: Link, grid: Case, causes: CommonCause[]): string | undefined {
  const find = <T extends { id: string }>(list: T[]): T | undefined => list.find((item) => item.id === id);
  const title = (...facts: (string | undefined)[]): string =>
    [`**${literal(kind === "bus" ? `Bus ${id}` : id)}**`, ...facts.flatMap((f) => (f ? literal(f) : []))].join(" · ");
  if (kind === "bus") {
    const bus = find(grid.buses);
    return (
      bus &&
      title(
        bus.name,
        bus.area && `area ${bus.area}`,
        bus.load ? `${formatValue(central(bus.load), "MW")} at peak` : "no load",
      )
    );
  }
  const [unit, branch, cause] = [find(grid.generators), find(grid.branches), find(causes)];
  if (unit) return paragraphs(title(`${formatValue(unit.capacity, "MW")} at bus ${unit.bus}`), describeOutages(unit));
  const store = find(grid.storage ?? []);
  if (store) {
    const size = `${formatValue(store.capacity, "MW")} and ${formatValue(store.energy, "MWh")} at bus ${store.bus}`;
    const lasts = store.capacity ? `${formatValue(store.energy / store.capacity, "h")} at full power` : undefined;
    return paragraphs(title(size, lasts), describeOutages(store));
  }
  if (branch) {
    const rating = branch.rating === undefined ? "unlimited" : formatValue(branch.rating, "MW");
    const back = branch.reverseRating === undefined ? undefined : `${formatValue(branch.reverseRating, "MW")} back`;
    return paragraphs(title(`bus ${branch.from} to bus ${branch.to}`, rating, back), describeOutages(branch));
  }
  return cause && paragraphs(title(`takes out ${cause.members.join(", ")}`), describeOutages(cause));
}

function describeName(link: Link, file: string, workspace: Workspace, studies: Studies): (string | undefined)[] {
  const isStudy = workspace.document(file)?.isStudy;
  const sessions = isStudy ? [studies.session(file) ?? []].flat() : studies.sessionsUsing(file);
  // Another study that links to this file's may have a case of its own, with the same ids.
  const home = caseOf(file, workspace);
  const users = sessions.filter((session) => isSameFile(caseOf(session.file, workspace), home));
  const results = users.map((session) => describeResults(link, session));
  const telling = Math.max(
    results.findIndex((blocks) => blocks.length > 0),
    0,
  );

  // A study fills in the outage data that its case lacks. What it removes is found only in the case.
  const study = (isStudy ? workspace.study(file).value : undefined)?.study ?? users.at(telling)?.loaded?.study;
  const asWritten = (): string | undefined => {
    const grid = home ? workspace.case(home)?.case : undefined;
    return grid && describeDefinition(link, grid, []);
  };
  const definition = (study && describeDefinition(link, study.case, study.commonCauses)) ?? asWritten();
  const hint = definition && !users.length ? "Run a study to see its indices here." : undefined;
  return [definition && paragraphs(definition, hint), ...(results.at(telling) ?? [])];
}

export function hover(file: string, position: Position, workspace: Workspace, studies: Studies): Hover | undefined {
  const name = nameAt(file, position, workspace);
  if (name) return hoverOf(describeName(name, file, workspace, studies), name.range);
  const token = workspace.document(file)?.tokenAt(position);
  return (
    token && hoverOf([describeKey(token), describeNumber(token), describeTable(file, token, workspace)], token.range)
  );
}
