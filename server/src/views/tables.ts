// The data behind each chart, as a table, for the formats that do not draw.
import { columnsOf } from "../model/columns";
import type {
  Axis,
  Block,
  Cell,
  Column,
  Diagram,
  Figure,
  Link,
  Note,
  Plot,
  Section,
  Shading,
  Table,
} from "../model/view";

type Content = Pick<Table, "columns" | "rows">;

const nameOn = ({ names }: Axis, value: number): Cell => names?.[value] ?? value;

function plotContent({ x, y, series, rules = [] }: Plot): Content {
  const banded = series.some(({ points }) => points.some(({ lower }) => lower !== undefined));
  const band = banded ? ["lower", "upper"].map((end) => ({ label: `${y.label}, ${end}`, unit: y.unit })) : [];
  const columns = [{ label: "Series" }, x, y, ...band];
  const rows: Cell[][] = [
    ...series.flatMap(({ label, points }) =>
      points.map((point) => [label, nameOn(x, point.x), point.y, point.lower ?? null, point.upper ?? null]),
    ),
    ...rules.map((rule) => [rule.label, rule.x === undefined ? null : nameOn(x, rule.x), rule.y ?? null, null, null]),
  ];
  return { columns, rows: rows.map((row) => row.slice(0, columns.length)) };
}

function diagramContent({ frames }: Diagram): Content {
  const rows = frames.flatMap(({ label, buses, branches, regions = [], state }) => {
    const shaded = (kind: string, shading?: Shading): Cell[][] => {
      if (!shading) return [];
      const { label: quantity, unit = "", values } = shading;
      return Object.entries(values).map(([id, value]) => [`${kind} ${id}`, label, quantity, value, unit]);
    };
    return [
      ...shaded("Bus", buses),
      ...shaded("Branch", branches),
      ...shaded("Branch", state && { label: "Flow", unit: "MW", values: state.flows }),
      ...regions.map(({ name, multiplier }) => [`Region ${name}`, label, "Failure-rate multiplier", multiplier, ""]),
    ];
  });
  return { columns: columnsOf("Element", "Frame", "Quantity", "Value", "Unit"), rows };
}

export function componentsIn(block: Block): Figure[] {
  return "parts" in block ? block.parts.flatMap(componentsIn) : [block];
}

function contentOf(section: Exclude<Section, Note>): Content {
  const named = (label: string, ...axes: Axis[]): Column[] => [{ label }, ...axes];
  const nameOf = (label: string | Link): Cell => (typeof label === "string" ? label : [label]);
  switch (section.kind) {
    case "table":
      return section;
    case "plot":
      return plotContent(section);
    case "diagram":
      return diagramContent(section);
    case "bars": {
      const { axis, bars, base } = section;
      if (bars.every(({ from }) => from === undefined)) {
        return { columns: named("Name", axis), rows: bars.map(({ label, value }) => [nameOf(label), value]) };
      }
      const sides = (base?.sides ?? ["from", "to"]).map((side) => ({ ...axis, label: `${axis.label}, ${side}` }));
      const rows = bars.map(({ label, value, from = 0 }) => [nameOf(label), from, value]);
      return {
        columns: named("Name", ...sides),
        rows: base ? [["Base value", base.value, base.value], ...rows] : rows,
      };
    }
    case "block-diagram": {
      const byName = new Map(componentsIn(section.structure).map((figure) => [figure.label, figure]));
      const rows = [...byName.values()].map(({ label, value, unit }) => [label, value, unit]);
      return { columns: named("Block", { label: "Reliability, failure rate or MTTF" }, { label: "Unit" }), rows };
    }
    case "markov-chain":
      return {
        columns: columnsOf("From", "To", "By", "Rate or mean time", "Unit"),
        rows: section.transitions.map(({ from, to, rate }) => [from, to, rate.label, rate.value, rate.unit]),
      };
    case "heat-map":
      return {
        columns: [section.y, section.x, section.colour],
        rows: section.cells.flatMap((cells, y) =>
          cells.flatMap((value, x) =>
            value === null ? [] : [[nameOn(section.y, y + 1), nameOn(section.x, x + 1), value]],
          ),
        ),
      };
    case "possibility":
      return { columns: named("Name", section.axis), rows: section.curves.map(({ label, value }) => [label, value]) };
    case "regret": {
      const { alternatives, axis, cells } = section;
      return {
        columns: named("Choosing", ...alternatives.map((other) => ({ label: `over ${other}`, unit: axis.unit }))),
        rows: alternatives.map((name, a) => [name, ...cells[a]]),
      };
    }
    case "dominance":
      return {
        columns: named("Alternative", section.x, section.y),
        rows: section.alternatives.map(({ label, x, y }) => [label, x, y]),
      };
  }
}

export function tableOf(section: Exclude<Section, Note>): Table {
  return { ...contentOf(section), kind: "table", title: section.title };
}

/** False for charts with too many points to be read as a table. */
export function readsAsTable({ kind }: Section): boolean {
  return kind !== "plot" && kind !== "heat-map" && kind !== "diagram";
}

/** Whether each column holds figures, which are set flush right. */
export function numericColumns({ columns, rows }: Table): boolean[] {
  return columns.map((_, i) => rows.every((row) => typeof row[i] !== "string" && !Array.isArray(row[i])));
}
