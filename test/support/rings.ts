// One ring network of any size, written in each format that Gridrel reads.

export function ringFiles(size: number): Record<string, string> {
  const buses = Array.from({ length: size }, (_, i) => i + 1);
  const units = buses.filter((bus) => bus % 5 === 1);
  const lines = [
    ...buses.map((bus) => [bus, (bus % size) + 1]),
    ...buses.filter((bus) => bus % 2 && bus + 3 <= size).map((bus) => [bus, bus + 3]),
  ];
  const each = <T>(items: T[], line: (item: T, number: number) => string) =>
    items.map((item, i) => `${line(item, i + 1)}\n`).join("");
  const data = {
    gridrel: 1,
    buses: buses.map((id) => ({ id, load: 12.5 })),
    generators: units.map((bus, i) => ({ id: `G${i + 1}`, bus, capacity: 80 })),
    branches: lines.map(([from, to], i) => ({ id: `L${i + 1}`, from, to, reactance: 0.05, rating: 60 })),
  };
  const flow = (item: object) => `  - ${JSON.stringify(item).replaceAll('"', "").replace(/[:,]/g, "$& ")}`;

  return {
    "ring.m": [
      "function mpc = ring\nmpc.version = '2';\nmpc.baseMVA = 100;\n",
      `mpc.bus = [\n${each(buses, (bus) => `\t${bus}\t1\t12.5\t2\t0\t0\t1\t1\t0\t138\t1\t1.1\t0.9;`)}];\n`,
      `mpc.gen = [\n${each(units, (bus) => `\t${bus}\t0\t0\t50\t-50\t1\t100\t1\t80\t0;`)}];\n`,
      `mpc.branch = [\n${each(lines, ([from, to]) => `\t${from}\t${to}\t0.01\t0.05\t0\t60\t0\t0\t0\t0\t1\t-360\t360;`)}];\n`,
    ].join(""),
    "ring.raw": [
      `0, 100.0, 33, 0, 0, 50.0\n\n\n${each(buses, (bus) => `${bus},'BUS ${bus}',138.0,1,1,1,1,1.0,0.0`)}`,
      each(buses, (bus) => `${bus},'1 ',1,1,1,12.5,2.0,0.0,0.0,0.0,0.0,1,1`),
      "",
      each(units, (bus) => `${bus},'1 ',0,0,50,-50,1.0,0,100,0,1,0,0,1,1,100,80,0`),
      each(lines, ([from, to]) => `${from},${to},'1 ',0.01,0.05,0,60,0,0,0,0,0,0,1`),
      "Q\n",
    ].join("0 / END OF SECTION\n"),
    "ring/bus.csv": `Bus ID,MW Load\n${each(buses, (bus) => `${bus},12.5`)}`,
    "ring/gen.csv": `GEN UID,Bus ID,PMax MW\n${each(units, (bus, number) => `G${number},${bus},80`)}`,
    "ring/branch.csv": `UID,From Bus,To Bus,X,Cont Rating\n${each(lines, (ends, number) => `L${number},${ends},0.05,60`)}`,
    "ring.case.json": JSON.stringify(data, null, 1),
    "ring.case.yaml": `gridrel: 1\n${["buses", "generators", "branches"].map((list) => `${list}:\n${each(data[list], flow)}`).join("")}`,
  };
}

/** What a study would name as its case. */
export const RINGS = ["ring.m", "ring.raw", "ring", "ring.case.json", "ring.case.yaml"];
