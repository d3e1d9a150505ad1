// Made-up reports with every kind of section, for testing how they are rendered.
const range = (count) => Array.from({ length: count }, (_, i) => i);

export const sampled = (value, error) => ({ value, lower: value - error, upper: value + error, basis: "confidence" });

export const triangle = (low, peak, high) => ({
  levels: range(11).map((i) => ({
    alpha: i / 10,
    lower: low + ((peak - low) * i) / 10,
    upper: high - ((high - peak) * i) / 10,
  })),
  centroid: (low + peak + high) / 3,
  mean: (low + 2 * peak + high) / 4,
});

export const component = (id) => ({ kind: "component", id });

/** A lattice. Buses count from 1, branches are L1, L2, ..., and every fifth bus has a unit of its own number. */
export function latticeOf(count) {
  const side = Math.ceil(Math.sqrt(count));
  const buses = range(count).map((i) => ({ id: `${i + 1}`, load: 20, capacity: i % 5 ? 0 : 120 }));
  const branches = range(count)
    .flatMap((i) => [...((i + 1) % side ? [[i, i + 1]] : []), [i, i + side]])
    .filter(([, to]) => to < count)
    .map(([from, to], i) => ({ id: `L${i + 1}`, from: `${from + 1}`, to: `${to + 1}`, rating: 100 }));
  const generators = buses.filter(({ capacity }) => capacity).map(({ id }) => ({ id: `G${id}`, bus: id }));
  return { buses, branches, generators };
}

export function cutSetTable(count) {
  return {
    kind: "table",
    title: "Cut sets",
    outageColumn: 0,
    columns: [
      { label: "Members", filter: true },
      { label: "Order", filter: true },
      { label: "Buses", filter: true },
      { label: "Probability" },
      { label: "Shed", unit: "MW" },
    ],
    rows: range(count).map((i) => [
      [component(`L${i + 1}`), ...(i % 2 ? [component("G1")] : [])],
      1 + (i % 2),
      [{ kind: "bus", id: `${1 + (i % 12)}` }],
      0.01 / (i + 1),
      i + 1,
    ]),
  };
}

export function reportWith(sections, { network = latticeOf(24), ...analysis } = {}) {
  const headline = [
    { label: "LOLP", value: sampled(0.08461, 0.00031), unit: "" },
    { label: "EENS", value: { ...sampled(128912, 1204), basis: "bounds" }, unit: "MWh" },
  ];
  const verdicts = [{ label: "LOLP", unit: "", limit: 0.05, outcome: "missed" }];
  const finding = [
    ["Expect ", headline[1], " to be lost."],
    ["It is most for want of ", component("G1"), "."],
  ];
  const view = { finding, assumptions: [{ topic: "Load", text: "The peak, held all year." }], headline, sections };
  return {
    title: "Sample",
    version: "1.2.3",
    inputs: [{ file: "sample.study.yaml", sha256: "ab".repeat(32) }],
    network,
    definitions: {},
    analyses: [{ name: "peak", type: "adequacy", result: {}, view, verdicts, seed: 77, partial: false, ...analysis }],
    diagnostics: [],
  };
}

export function stormDiagram(network, name = "Coast") {
  const shading = (label, items, top) => ({
    label,
    values: Object.fromEntries(items.map(({ id }, i) => [id, top * Math.sin(i) ** 8])),
  });
  const frames = range(3).map((hour) => ({
    label: `Hour ${hour}`,
    buses: shading("LOLP", network.buses, 0.01 * (hour + 1)),
    branches: shading("Importance", network.branches, 0.3),
    regions: [{ name, buses: ["1", "2", "6", "7"], multiplier: 1 + 20 * hour }],
  }));
  return { kind: "diagram", title: "Storm", frames };
}

/** The lattice on the ground, with its first bus at a place and a tenth of a degree between neighbours. */
export function locatedLatticeOf(count, [north, east] = [29.3, -94.8]) {
  const side = Math.ceil(Math.sqrt(count));
  const { buses, ...rest } = latticeOf(count);
  const locationOf = (i) => [north + Math.floor(i / side) / 10, ((east + (i % side) / 10 + 540) % 360) - 180];
  return { ...rest, buses: buses.map((bus, i) => ({ ...bus, location: locationOf(i) })) };
}

/** Its centre runs north at a degree an hour, and is 111 km south of the first bus in the first frame. */
export function cycloneDiagram(network) {
  const [north, east] = network.buses[0].location;
  const radii = [50, 100, 200].map((km) => [km, km, km, km]);
  const fixes = [0, 4].map((time) => ({
    time,
    centre: [north - 1 + time, east],
    maxWind: 55,
    maxWindRadius: 25,
    radii,
  }));
  const frames = stormDiagram(network).frames.map((frame, time) => ({ ...frame, regions: undefined, time }));
  return { kind: "diagram", title: "Cyclone", frames, cyclone: { fixes, windFactor: 1 } };
}

/** `name` stands wherever a name from a user's file can. */
export function everySection(name = "Line") {
  const axis = { label: `EENS of ${name}`, unit: "MWh" };
  const [narrow, wide] = [triangle(100, 200, 400), triangle(250, 500, 900)];
  const band = range(25).map((x) => ({ x, y: 9 * x, lower: 8 * x, upper: 11 * x }));
  const bins = range(12).map((i) => ({ x: 1 + 2 * i, y: 200 * Math.exp(-i / 3) }));
  return [
    { kind: "note", text: `About ${name}.` },
    {
      kind: "table",
      title: `Table of ${name}`,
      columns: [{ label: "Name", filter: true }, { label: "Link" }, axis],
      rows: [
        [name, [component(name)], sampled(12.34, 0.5)],
        ["Other", [], null],
      ],
    },
    {
      kind: "plot",
      title: "Plot",
      x: { label: "Time", unit: "h" },
      y: axis,
      series: [
        { label: name, mark: "line", points: band },
        { label: "Years", mark: "columns", points: bins },
      ],
      rules: [{ label: name, y: 150 }],
    },
    {
      kind: "bars",
      title: "Tornado",
      base: { value: 100, sides: ["low", "high"] },
      axis,
      bars: [
        { label: component(name), from: 80, value: 140 },
        { label: "Unit", from: 95, value: 110 },
      ],
    },
    {
      kind: "heat-map",
      title: "Heat map",
      x: { label: "Hour" },
      y: { label: "Week" },
      colour: axis,
      cells: range(52).map((week) => range(168).map((hour) => (Math.sin(hour / 7.64) * Math.cos(week / 16)) ** 6)),
    },
    {
      kind: "possibility",
      title: "Possibility",
      axis,
      curves: [
        { label: name, value: narrow },
        { label: "Unit", value: wide },
      ],
    },
    {
      kind: "regret",
      title: "Regret",
      axis,
      alternatives: [name, "Unit"],
      cells: [
        [null, narrow],
        [wide, null],
      ],
    },
    {
      kind: "dominance",
      title: "Dominance",
      x: { label: "Cost" },
      y: axis,
      alternatives: [
        { label: name, x: wide, y: narrow },
        { label: "Unit", x: narrow, y: wide },
      ],
    },
    {
      kind: "block-diagram",
      title: "Blocks",
      structure: {
        layout: "series",
        parts: [
          { label: name, value: triangle(0.8, 0.9, 0.95), unit: "" },
          {
            layout: "parallel",
            label: "At least 2 of 3",
            parts: range(3).map((i) => ({ label: `P${i}`, value: wide, unit: "h" })),
          },
        ],
      },
    },
    {
      kind: "markov-chain",
      title: "Chain",
      states: [name, "Down"].map((name) => ({ name, probability: triangle(0.4, 0.5, 0.6) })),
      transitions: [
        { from: name, to: "Down", rate: { label: name, value: 2, unit: "/yr" } },
        { from: "Down", to: name, rate: { label: "repair", value: narrow, unit: "h" } },
      ],
    },
    stormDiagram(latticeOf(24), name),
  ];
}
