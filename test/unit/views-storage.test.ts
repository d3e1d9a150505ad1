import { range } from "d3-array";
import { describe, expect, it } from "vitest";
import { formatFinding } from "../../server/src/views/sentences";
import { tableOf } from "../../server/src/views/tables";
import { reportOf } from "../support/study";

async function shown(study, analysis, files = {}) {
  const { analyses, diagnostics } = await reportOf({ ...study, analyses: { a: analysis } }, files);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const { view, result } = analyses[0];
  const section = (title: string) => view.sections.find((one) => "title" in one && one.title.startsWith(title));
  const rows = (title: string) =>
    tableOf(section(title) as never).rows.map((row) => row.map((cell) => cell?.["value"] ?? cell));
  const assumed = Object.fromEntries(view.assumptions.map(({ topic, text }) => [topic, text]));
  return { result, view, finding: formatFinding(analyses[0]), section, rows, assumed };
}

describe("the hourly method's view", () => {
  // Nothing fails. From 18:00 to 21:00 on its second day, the cold year lacks 20 MW, and the mild one 12 MW for an hour.
  // The battery gives 10 MW for two hours. So the cold year loses 10 + 10 + 20 MWh, and the mild one 2 MWh.
  const loadOf = (evening: number[]) => [
    "time,load",
    ...range(72).map((hour) => {
      const time = new Date(Date.UTC(2025, 0, 6, hour)).toISOString().slice(0, 16);
      return `${time},${evening[hour - 42] ?? 0.5}`;
    }),
  ];
  const files = { "cold.csv": loadOf([1, 1, 1]).join("\n"), "mild.csv": loadOf([0.92]).join("\n") };
  const study = {
    case: {
      buses: [
        { id: "town", load: 60, area: "east", cost: 1 },
        { id: "mill", load: 40, area: "west", cost: 2 },
      ],
      generators: [{ id: "G", bus: "town", capacity: 80 }],
      branches: [{ id: "L", from: "town", to: "mill", reactance: 0.1 }],
      storage: [{ id: "B", bus: "town", capacity: 10, energy: 20 }],
    },
    load: { profile: "{year}.csv" },
    weatherYears: ["mild", "cold"],
  };
  const near = (value: number) => expect.toSatisfy((found) => Math.abs(found / value - 1) < 0.06);

  it("says when the risk falls, what is short, and in which year and area", async () => {
    const { finding, rows, assumed } = await shown(study, { type: "adequacy", tolerance: 0.03 }, files);
    expect(finding).toContain("the risk is greatest on 7 Jan (100 %), and from 18:00 to 20:00 (75 %).");
    expect(finding).toContain("what is short is power (76 %) and stored energy (24 %).");
    expect(finding).toContain('The worst of the 2 weather years is "cold"');
    expect(finding).toContain("the most is lost in area east (100 %)");
    expect(assumed.Storage).toMatch(/^1 store with 10 MW and 20 MWh/);

    const [cold, mild] = rows("Weather years");
    // Weight, LOLE, EENS, LOLF, daily LOLE and days with loss.
    expect(cold.slice(0, 7)).toEqual(["cold", ...[50, 3, 40, 1, 1, 1].map(near)]);
    expect(mild.slice(0, 7)).toEqual(["mild", ...[50, 1, 2, 1, 1, 1].map(near)]);
    expect(rows("Indices by area").map(([name]) => name)).toEqual(["east", "west"]);
    expect(rows("Distributions").find(([name]) => name === "95 % quantile")).toEqual([
      "95 % quantile",
      near(40),
      3,
      near(20),
    ]);

    const at = (title: string, time: string) =>
      rows(title).flatMap(([name, when, value]) => (when === time ? [[name, value]] : []));
    expect(at("A bad week: load", "7 Jan, 19:00")).toEqual(
      Object.entries({ Load: 100, "Units in service": 80, "Stores' output": 10, "Load shed": 10 }),
    );
    expect(at("A bad week: stored", "7 Jan, 18:00")).toEqual([["All stores", 10]]);
  });

  it("draws a reservoir as it runs down, day by day", async () => {
    const grid = {
      buses: [{ id: "town", load: 1 }],
      generators: [{ id: "G", bus: "town", capacity: 0.5 }],
      storage: [{ id: "lake", bus: "town", capacity: 1, energy: 2190, chargeCapacity: 0 }],
    };
    const levels = (await shown({ case: grid }, { type: "adequacy", tolerance: 0.2 })).rows("How full");
    // By the mean hour of the first day, 12.5 hours of 0.5 MW have gone.
    expect(levels[0]).toEqual(["lake", "1 Jan", expect.closeTo(100 * (1 - 6.25 / 2190), 6)]);
    expect(levels.at(-1)).toEqual(["lake", "31 Dec", 0]);
  });

  it("is not that of an analysis which leaves the stores out, and says so", async () => {
    const { assumed } = await shown(study, { type: "cut-sets" }, files);
    expect(assumed.Storage).toBeUndefined();
    expect(assumed["Left out"]).toContain("The study's storage");
  });
});

describe("a capacity's view", () => {
  // The manual works this system out.
  const unit = (id: string, forcedOutageRate: number) => ({ id, bus: "town", capacity: 100, forcedOutageRate });
  const study = { case: { buses: [{ id: "town", load: 100 }], generators: [unit("old", 0.1), unit("new", 0.2)] } };

  it("leads with the credit, and marks the EFC where the curve meets the present index", async () => {
    const { finding, view, section } = await shown(study, { type: "capacity-credit", of: ["new"] });
    expect(finding).toMatch(/^With new, the system can carry 28\.[56].* more load .* It would take (80|79\.9)/);
    expect(view.headline.slice(0, 3).map(({ label }) => label)).toEqual(["ELCC", "ELCC share", "EFC"]);
    expect(section("EENS against")["rules"]).toMatchObject([
      { x: expect.closeTo(80, 0) },
      { y: expect.closeTo(17_520, 3) },
    ]);
  });

  it.each([
    [4380, /^To meet the target for EENS, 4,380 MWh\/yr, add (75|74\.9).* of firm capacity at bus town\./],
    [87_600, /^The system meets the target .* and could carry 28\.[56].* more load at bus town\./],
  ])("tells a need from a surplus, for %i MWh", async (eens, words) => {
    expect((await shown(study, { type: "capacity-need", target: { eens }, at: "town" })).finding).toMatch(words);
  });
});
