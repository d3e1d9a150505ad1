// What an AC solution says: its curtailment and prices, or its voltages, flows and binding limits.
import type { InteriorPoint } from "../../numerics/interior-point";
import type { Conditions, Network, State } from "../../system/network";
import { NO_CURTAILMENT, type Curtailment } from "../curtailment";
import type { AcDispatch, Dispatch } from "../evaluator";
import { AC_THRESHOLD, type LeastShedding } from "./least-shedding";
import { BASE } from "./optimal-power-flow";
import type { SheddingProgram } from "./shedding-program";

/** The barrier leaves a trace on every multiplier. Less than this many MW for each MW is that trace. */
const TRACE = 1e-4;

/** Each line's rating that binds, with the MW saved by one more MVA: ∂h/∂rating = -2 / rating where h = 0. */
function ratingPrices({ opf }: SheddingProgram, { z }: InteriorPoint): [branch: number, price: number][] {
  const prices: [number, number][] = [];
  opf.lines.forEach(({ branch, limit }, k) => {
    const price = 2 * Math.sqrt(limit) * (z[2 * k] + z[2 * k + 1]);
    if (price > TRACE) prices.push([branch, price]);
  });
  return prices;
}

/** The same for DC links, whose rating is worth the difference between the prices at their ends. */
function linkPrices({ opf, links }: SheddingProgram, { lambda }: InteriorPoint): [branch: number, price: number][] {
  return [...links]
    .filter(([, { at }]) => opf.upper[at] > 0)
    .map(([branch, { bus, source }]): [number, number] => [branch, Math.abs(lambda[2 * bus] - lambda[2 * source])])
    .filter(([, price]) => price > TRACE);
}

export function curtailmentIn(shedding: LeastShedding, down: State, conditions: Conditions): Curtailment {
  const { program } = shedding;
  const { loads, group, opf } = program;
  const optimised = new Map<number, { shed: number; price: number }>();
  const ratings: [number, number][] = [];
  const unsolved = shedding.solve(down, conditions, (optimum) => {
    if (!optimum) return;
    for (const { bus, p, at } of loads) {
      if (program.isLive(bus))
        optimised.set(bus, { shed: BASE * p * (p > 0 ? opf.x[at] : 0), price: optimum.lambda[2 * bus] });
    }
    ratings.push(...ratingPrices(program, optimum), ...linkPrices(program, optimum));
  });

  let total = 0;
  const [buses, amounts, priced, ofSupply]: number[][] = [[], [], [], []];
  for (const { bus, p } of loads) {
    const isLost = p > 0 && (group[bus] < 0 || unsolved.includes(group[bus]));
    const found = isLost ? { shed: BASE * p, price: 1 } : optimised.get(bus);
    if (!found) continue;
    if (found.shed > AC_THRESHOLD) {
      total += found.shed;
      buses.push(bus);
      amounts.push(found.shed);
    }
    if (found.price > TRACE) {
      priced.push(bus);
      ofSupply.push(found.price);
    }
  }
  if (!total) return NO_CURTAILMENT;
  const prices = {
    elsewhere: 0,
    buses: priced.slice(),
    ofSupply: ofSupply.slice(),
    branches: ratings.map(([branch]) => branch),
    ofRating: ratings.map(([, price]) => price),
  };
  return {
    total,
    buses: buses.slice(),
    amounts: amounts.slice(),
    prices,
    ...(unsolved.length > 0 && { unsolved: true }),
  };
}

function bindingOf(
  program: SheddingProgram,
  optimum: InteriorPoint,
  network: Network,
  down: State,
): AcDispatch["binding"] {
  const { lambda } = optimum;
  const binding: AcDispatch["binding"] = [];
  const bounds = optimum.boundPrices();
  network.load.forEach((_, bus) => {
    const price = BASE * bounds[2 * bus + 1];
    if (Math.abs(price) <= BASE * TRACE) return;
    binding.push({ index: bus, limit: price < 0 ? "low-voltage" : "high-voltage", price: Math.abs(price) });
  });
  for (const [index, price] of [...ratingPrices(program, optimum), ...linkPrices(program, optimum)]) {
    binding.push({ index, limit: "thermal", price });
  }
  network.generators.forEach(({ bus, capacity }, index) => {
    if (down.includes(index) || !program.isLive(bus)) return;
    const [active, reactive] = [lambda[2 * bus], lambda[2 * bus + 1]];
    if (capacity > 0 && active > TRACE) binding.push({ index, limit: "capacity", price: active });
    if (Math.abs(reactive) <= TRACE) return;
    binding.push({ index, limit: reactive > 0 ? "reactive-supply" : "reactive-absorption", price: Math.abs(reactive) });
  });
  return binding;
}

export function dispatchIn(shedding: LeastShedding, network: Network, down: State): Dispatch {
  const { program } = shedding;
  const { x, upper, lines } = program.opf;
  const flows = new Float64Array(network.branches.length);
  const apparentFlows = flows.slice();
  const voltages = new Float64Array(network.load.length);
  const binding: AcDispatch["binding"] = [];
  let losses = 0;
  const groups = shedding.solve(down, {}, (optimum) => {
    for (let bus = 0; bus < voltages.length; bus++) if (program.isLive(bus)) voltages[bus] = x[2 * bus + 1];
    for (const { branch, ends } of lines.filter(({ isClosed }) => isClosed)) {
      flows[branch] = BASE * ends[0].p;
      apparentFlows[branch] = BASE * Math.max(...ends.map(({ p, q }) => Math.hypot(p, q)));
      losses += BASE * (ends[0].p + ends[1].p);
    }
    for (const [branch, { p, back, at }] of program.links) {
      if (!upper[at]) continue;
      flows[branch] = BASE * (p * x[at] - back);
      apparentFlows[branch] = Math.abs(flows[branch]);
    }
    if (optimum) binding.push(...bindingOf(program, optimum, network, down));
  });
  const unsolved = [...voltages.keys()].filter((bus) => groups.includes(program.group[bus]));
  return { flows, ac: { voltages, apparentFlows, losses, binding, unsolved } };
}
