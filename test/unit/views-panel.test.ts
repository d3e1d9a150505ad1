import { mean } from "d3-array";
import { describe, expect, it } from "vitest";
import { formatCell } from "../../server/src/views/figures";
import { progressText } from "../../server/src/views/messages";
import { Scene } from "../../webviews/sections/diagram/scene";
import { layOut } from "../../webviews/sections/diagram/layout";
import { baselineRows, rowsMatching } from "../../webviews/sections/table/rows";
import { component, cutSetTable, latticeOf, sampled } from "../support/sample-report.mjs";
import { reportOf } from "../support/study";

const tableWith = (labels: string[], rows) => ({
  kind: "table" as const,
  title: "",
  columns: labels.map((label) => ({ label })),
  rows,
});
const namesFor = (table, query) =>
  rowsMatching(table, { search: "", filters: [], ...query }).map(([name]) => formatCell(name));

it("a diagram in AC sets a branch's MVA against its rating", async () => {
  const grid = {
    buses: [{ id: "plant" }, { id: "town", load: 80, reactiveLoad: 60 }],
    generators: [{ id: "G", bus: "plant", capacity: 200, reactive: [-200, 200] }],
    branches: [{ id: "L", from: "plant", to: "town", reactance: 0.01, rating: 50 }],
  };
  const { analyses } = await reportOf({ case: grid, analyses: { a: { type: "state", network: "ac" } } });
  const [frame] = analyses[0].view.sections.find((section) => section.kind === "diagram").frames;
  const scene = new Scene({ buses: [], branches: [], generators: new Map() }, frame, undefined);
  const line = { kind: "component", id: "L", rating: 50, from: grid.buses[0], to: grid.buses[1] } as never;
  expect(scene.flowOn(line)).toBeCloseTo(40, 0);
  expect(scene.isAtLimit(line)).toBe(true);
  expect(scene.describe(line)).toContain("rating 50 MVA");
});

it("progress gives a share only while a stage is under way", () => {
  const texts = [0, 0.407, 1].map((share) => progressText({ analysis: "peak", share }));
  expect(texts).toEqual(["peak", "peak, 40 % of this stage", "peak"]);
});

describe("a table's rows", () => {
  it("filter by a whole id, not by ids that start like it", () => {
    expect(namesFor(cutSetTable(30), { filters: [["Members", "L1"]] })).toEqual(["L1"]);
  });

  it("pass every filter at once", () => {
    const filters = Object.entries({ Order: "2", Buses: "4" });
    expect(namesFor(cutSetTable(20), { filters })).toEqual(["L4, G1", "L16, G1"]);
  });

  it("sort names by their numbers, and put missing figures last either way", () => {
    const table = tableWith(["Name", "Value"], Object.entries({ G10: null, G9: sampled(5, 1), G2: 7 }));
    expect(namesFor(table, { sort: { column: "Name", descending: false } })).toEqual(["G2", "G9", "G10"]);
    expect(namesFor(table, { sort: { column: "Value", descending: false } })).toEqual(["G9", "G2", "G10"]);
    expect(namesFor(table, { sort: { column: "Value", descending: true } })).toEqual(["G2", "G9", "G10"]);
  });

  it("find their baseline by name, when ranks and columns have moved", () => {
    const [a, b] = [[component("A")], [component("B")]];
    const now = tableWith(
      ["Rank", "Unit", "LOLF", "EENS"],
      [
        [1, b, 0.5, 9],
        [2, a, 0.4, 8],
      ],
    );
    const then = tableWith(["Rank", "Unit", "EENS"], [[1, a, 7]]);
    expect([...baselineRows(now, then).values()]).toEqual([undefined, [null, a, null, 7]]);
  });
});

describe("the diagram's layout", () => {
  it("keeps joined buses close, and all buses apart", () => {
    const network = latticeOf(100);
    const points = layOut(network);
    const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    const lengths = network.branches.map(({ from, to }) => distance(points[from - 1], points[to - 1]));
    const gaps = points.flatMap((a, i) => points.slice(0, i).map((b) => distance(a, b)));
    expect(Math.max(...lengths)).toBeLessThan(1.5 * mean(lengths));
    expect(Math.min(...gaps)).toBeGreaterThan(0.5 * mean(lengths));
  });

  it.each([1, 2, 5])("gives each of %d unjoined buses its own place", (count) => {
    const points = layOut({ ...latticeOf(count), branches: [] });
    expect(points.flatMap(Object.values).every(Number.isFinite)).toBe(true);
    expect(new Set(points.map(({ x }) => x)).size).toBe(count);
  });

  it("uses coordinates, with north at the top", () => {
    const network = latticeOf(3);
    network.buses[0].position = [10, 50];
    network.buses[1].position = [12, 51];
    const [first, second, third] = layOut(network);
    expect([first, second]).toEqual([
      { x: 10, y: -50 },
      { x: 12, y: -51 },
    ]);
    expect(Math.hypot(third.x - 10, third.y + 50)).toBeLessThan(1);
  });
});

it("a link that carries power backwards is held to its reverse rating", () => {
  const link = { kind: "component", id: "DC", rating: 100, reverseRating: 30, from: { id: "a" }, to: { id: "b" } };
  const sceneAt = (flow: number) =>
    new Scene({ buses: [], branches: [], generators: new Map() }, { state: { flows: { DC: flow } } }, undefined);
  expect([30, -30, 100].map((flow) => sceneAt(flow).isAtLimit(link))).toEqual([false, true, true]);
  expect(sceneAt(-30).describe(link)).toContain("rating 30 MW");
});
