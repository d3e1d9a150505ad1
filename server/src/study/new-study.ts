// A first study of a network, which runs as it is.
import path from "node:path";
import { group } from "d3-array";
import { csvFormatRow } from "d3-dsv";
import { stringify } from "yaml";
import { errorAt } from "../formats/places";
import { canFail, type Branch, type Generator } from "../model/case";
import { startOf, type Parsed } from "../model/diagnostic";
import { FORMAT_VERSION } from "../model/study";
import { kindOf } from "./file-kind";
import { loadCase, type LocatedCase } from "./load-case";
import { gmlcFolder } from "./load-gmlc";
import { isPras } from "./load-pras";
import { readText, type Sources } from "./sources";
import { TYPICAL_OUTAGES, TYPICAL_SOURCES, typicalOutage, WIND_OR_SUN, type TypicalOutage } from "./typical-outages";

/** Pairs of outages grow with the square of this, and beyond it take too long for a first run. */
const MOST_FOR_PAIRS = 600;
const SERIES = "DAY_AHEAD";

export interface NewStudy {
  /** The text of each file to write, by its path, with the study last. */
  files: [file: string, text: string][];
  /** How many components got placeholder rates. */
  placeholders: number;
}

/** `grid.study.yaml`, beside `grid.m`. */
export function studyFileFor(network: string, sources: Sources): string {
  const folder = gmlcFolder(network, sources);
  return `${folder ?? network.replace(/(\.case)?\.\w+$/i, "")}.study.yaml`;
}

/** `grid.outages.csv`, beside `grid.study.yaml`. */
export function tableFileFor(study: string): string {
  return `${study.replace(/(\.study)?\.\w+$/i, "")}.outages.csv`;
}

type Rows = Map<TypicalOutage, (Generator | Branch)[]>;

/** Where a file gives outage data for some of its units, or of its branches, the rest are meant never to fail. */
function placeholderRows({ case: grid, dropped, kinds }: LocatedCase): Rows {
  const lists: (Generator | Branch)[][] = [grid.generators, grid.branches];
  // A case of our own says so for both lists at once.
  const lacking = (dropped ? lists : [lists.flat()]).filter((list) => !list.some(canFail)).flat();
  return group(lacking, (component) => typicalOutage(component, kinds?.get(component.id)));
}

function tableText(rows: Rows): string {
  return [
    "# Placeholder outage data: typical rates of the IEEE test systems. Put in your own.",
    ...TYPICAL_SOURCES.map((source) => `# ${source}`),
    "id,failureRate (/yr),repairTime (h)",
    ...TYPICAL_OUTAGES.filter((typical) => rows.has(typical)).flatMap((typical) => [
      `# ${typical.title}`,
      ...(rows.get(typical) ?? []).map(({ id }) =>
        csvFormatRow([id, `${typical.failureRate}`, `${typical.repairTime}`]),
      ),
    ]),
    "",
  ].join("\n");
}

function studyText(study: string, network: string, { case: grid, series }: LocatedCase, rows: Rows): string {
  const scalar = (text: string): string => stringify(text, { lineWidth: 0, blockQuote: false }).trimEnd();
  const named = (file: string): string => scalar(path.relative(path.dirname(study), file).replaceAll(path.sep, "/"));
  const rated = grid.branches.find(({ rating }) => rating);
  const example = rated
    ? `${scalar(rated.id)}: { rating: ${Math.ceil(1.5 * (rated.rating ?? 0))} }`
    : grid.generators
        .slice(0, 1)
        .map(({ id, capacity }) => `${scalar(id)}: { capacity: ${Math.ceil(1.5 * capacity)} }`)[0];
  const order = grid.generators.length + grid.branches.length <= MOST_FOR_PAIRS ? 2 : 1;

  // A key that is commented out has no space before it, which would be a wrong indentation once the # is gone.
  const blocks = [
    [
      `gridrel: ${FORMAT_VERSION}`,
      `case: ${named(network)}`,
      ...(series?.length && !isPras(network) ? [`timeSeries: ${SERIES}`] : []),
    ],
    rows.size > 0 && [
      "outages:",
      `  table: ${named(tableFileFor(study))}`,
      "  # Delete the next line once the rates are yours.",
      "  placeholder: true",
    ],
    !series?.length && [
      "# Without a table, load is at its peak all year.",
      "#load: { profile: load.csv }",
      ...(rows.has(WIND_OR_SUN) ? ["# Wind and solar count at full capacity without a profile."] : []),
    ],
    !!example && ["# To try a change, remove the # from the next line:", `#changes: { set: { ${example} } }`],
    [
      "analyses:",
      `  ${series?.length ? "year" : "peak"}: { type: adequacy, tolerance: 2 %, timeLimit: 60 s }`,
      // Cut sets would count on all the wind and sun at once.
      ...(series?.length ? [] : [`  cuts: { type: cut-sets, order: ${order}, timeLimit: 60 s }`]),
    ],
  ];
  return `${blocks.flatMap((lines) => (lines ? lines.join("\n") : [])).join("\n\n")}\n`;
}

export function newStudy(network: string, study: string, sources: Sources): Parsed<NewStudy> {
  const kind = kindOf(network, sources.open(network, readText).value ?? "");
  if (kind === "study" || kind === "rules") {
    const message = `This is a ${kind === "study" ? "study already" : "rule base"}. Give the file of a network.`;
    return { diagnostics: [errorAt(startOf(network), message)] };
  }
  const withSeries = gmlcFolder(network, sources)
    ? sources.open(network, () => loadCase(network, sources, SERIES))
    : undefined;
  const { value: grid, diagnostics } = withSeries?.value?.series?.length ? withSeries : sources.open(network, loadCase);
  if (!grid) return { diagnostics };
  // A PRAS file states every probability, so a 0 is meant.
  const rows: Rows = isPras(network) ? new Map<never, never>() : placeholderRows(grid);
  const files: NewStudy["files"] = [[study, studyText(study, gmlcFolder(network, sources) ?? network, grid, rows)]];
  if (rows.size) files.unshift([tableFileFor(study), tableText(rows)]);
  return { value: { files, placeholders: [...rows.values()].flat().length }, diagnostics };
}
