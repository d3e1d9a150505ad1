// The textbook method, which shares nothing with the engine: one HiGHS LP per state, in bus angles.
import loadHighs from "highs";
import type { Conditions, Network, State } from "../../server/src/engine/system/network";

let loading;

/**
 * Keeps one model alive and changes its bounds, so each solve is warm. `shed` gives the least total, or
 * undefined when nothing is feasible. `byBus` splits it where that costs least, which is unique only
 * when costs differ. With `isCheapest` it finds the least cost first.
 */
export async function plainLp(network: Network) {
  const highs = await (loading ??= loadHighs());
  const { generators, branches, elements, cost } = network;
  const [n, m] = [network.load.length, branches.length];
  // Columns: angles, supply and shed by bus, then flows. Rows: balance by bus, Ohm's law by branch, total shed, cost.
  const [SUPPLY, SHED, FLOW, TOTAL] = [n, 2 * n, 3 * n, n + m];
  const rows: [number, number][][] = network.load.map((_, bus) => [
    [SUPPLY + bus, 1],
    [SHED + bus, 1],
  ]);
  branches.forEach(({ from, to, reactance }, i) => {
    rows[from].push([FLOW + i, -1]);
    rows[to].push([FLOW + i, 1]);
    rows.push([[from, 1], [to, -1], ...(reactance ? [[FLOW + i, -reactance] as [number, number]] : [])]);
  });
  rows.push(network.load.map((_, bus) => [SHED + bus, 1]));
  rows.push(cost.flatMap((value, bus) => (value ? [[SHED + bus, value] as [number, number]] : [])));
  const size = { numCols: 3 * n + m, numRows: rows.length };
  const free = (length, sign) => new Float64Array(length).fill(sign * Infinity);
  const starts = [0];
  for (const row of rows) starts.push(starts.at(-1) + row.length);
  const model = highs.createModel({
    ...size,
    colCost: Float64Array.from({ length: size.numCols }, (_, j) => Number(j >= SHED && j < FLOW)),
    colLower: free(size.numCols, -1),
    colUpper: free(size.numCols, 1),
    rowLower: free(size.numRows, -1),
    rowUpper: free(size.numRows, 1),
    matrix: {
      format: "csr",
      ...size,
      starts,
      indices: rows.flat().map(([j]) => j),
      values: rows.flat().map(([, value]) => value),
    },
  });
  model.options.set({ output_flag: false, presolve: "off" });

  const bounds = { changeColBounds: free(2 * size.numCols, NaN), changeRowBounds: free(2 * size.numRows, NaN) };
  const changed = { changeColBounds: new Set<number>(), changeRowBounds: new Set<number>() };
  const set = (change: keyof typeof bounds, index, lower, upper) => {
    const known = bounds[change];
    if (known[2 * index] === lower && known[2 * index + 1] === upper) return;
    [known[2 * index], known[2 * index + 1]] = [lower, upper];
    changed[change].add(index);
  };
  /** Bounds are passed in one call, since each call costs more than a pivot. */
  const run = () => {
    for (const [change, batch] of Object.entries({ changeColBounds: "Cols", changeRowBounds: "Rows" })) {
      const indices = [...changed[change]].sort((a, b) => a - b);
      const ends = [0, 1].map((end) => indices.map((index) => bounds[change][2 * index + end]));
      if (indices.length) model[`change${batch}Bounds`]({ kind: "set", indices }, ...ends);
      changed[change].clear();
    }
    return model.run().modelStatus === highs.constants.modelStatus.optimal;
  };
  const solve = () => run() || (model.clearSolver() && run());

  function shed(down: State, { load = network.load, level = 1, output }: Conditions = {}): number | undefined {
    const available = generators.map(({ capacity }, i) => capacity * (output?.[i] ?? 1));
    const out = new Set<number>();
    for (const { kind, index } of down.map((element) => elements[element])) {
      if (kind === "branch") out.add(index);
      else available[index] = kind === "generator" ? 0 : Math.min(available[index], generators[index].deratedCapacity);
    }
    const supply = new Float64Array(n);
    generators.forEach(({ bus }, i) => (supply[bus] += available[i]));
    for (let bus = 0; bus < n; bus++) {
      const demand = Math.max(load[bus] * level, 0);
      set("changeColBounds", SUPPLY + bus, 0, supply[bus] + demand - load[bus] * level);
      set("changeColBounds", SHED + bus, 0, demand);
      set("changeRowBounds", bus, demand, demand);
    }
    branches.forEach(({ rating, reverseRating = rating, shift, controllable }, i) => {
      const [back, limit] = out.has(i) ? [0, 0] : [reverseRating, rating];
      const slack = out.has(i) || controllable ? Infinity : 0;
      set("changeColBounds", FLOW + i, -back, limit);
      set("changeRowBounds", n + i, 100 * shift - slack, 100 * shift + slack);
    });
    return solve() ? model.getObjectiveValue() : undefined;
  }

  function byBus(down: State, conditions?: Conditions): number[] {
    const price = (prices) => prices.forEach((value, bus) => model.changeColCost(SHED + bus, value));
    const ones = cost.map(() => 1);
    const [held, first, second] = network.isCheapest ? [TOTAL + 1, cost, ones] : [TOTAL, ones, cost];
    price(first);
    set("changeRowBounds", held, -Infinity, shed(down, conditions) + 1e-9);
    price(second);
    if (!solve()) throw new Error("The plain LP lost its own optimum.");
    const amounts = [...model.getSolution().colValue.subarray(SHED, FLOW)];
    price(ones);
    set("changeRowBounds", held, -Infinity, Infinity);
    return amounts;
  }

  /** The least that one bus can shed, when the total is the least and each bus sheds at most its cap. */
  function leastAt(down: State, bus: number, caps: number[]): number {
    set("changeRowBounds", TOTAL, -Infinity, shed(down) + 1e-9);
    caps.forEach((cap, other) => {
      set("changeColBounds", SHED + other, 0, cap);
      model.changeColCost(SHED + other, Number(other === bus));
    });
    const least = solve() ? model.getObjectiveValue() : NaN;
    caps.forEach((_, other) => model.changeColCost(SHED + other, 1));
    set("changeRowBounds", TOTAL, -Infinity, Infinity);
    return least;
  }

  return { shed, byBus, leastAt, dispose: () => model.dispose() };
}
