// The least curtailment in one island, as a linear program in injections alone (Billinton and Li, Reliability
// Assessment of Electric Power Systems Using Monte Carlo Methods, chapter 5):
//
//   minimise Σ shed,   where Σ (generation + shed) = Σ demand,   |PTDF · (generation + shed - demand)| <= rating,
//   0 <= generation <= supply,   0 <= shed <= demand.
//
// A rating joins it only once it is exceeded, and a bus's shedding only once the duals favour it.
import { DUAL_TOLERANCE, Program, type Row } from "../../numerics/lp/program";
import type { Network } from "../../system/network";
import type { OperatingPoint } from "./operating-point";
import { FLOW_TOLERANCE } from "./power-flow";
import type { PriceList } from "./prices";

/**
 * A round adds this many limits, and this share of those it has. More at once mean fewer power flows, but more PTDFs
 * that turn out not to matter.
 */
const LIMITS_PER_ROUND = 3;
const LIMITS_GROWTH = 0.3;
/** A bus's shedding joins when its price is at least this share of the highest, or of the cost of shedding. */
const NEAR = 0.5;

export function maxColumnsOf({ load, branches }: Network): number {
  return 3 * load.length + 2 * branches.length;
}

interface Duals {
  byBus: Float64Array;
  byRow: number[];
}

/** Its columns are the links' transfers, then from `firstSource` on generation, then from `firstShed` on shedding. */
export class CurtailmentProgram extends Program {
  /** The branch of each transfer, and the bus of each other column. */
  readonly site: Int32Array;
  firstSource = 0;
  firstShed = 0;
  /** By bus, from the last duals. */
  private readonly prices: Float64Array;
  /** The branch of each row after the balance: first the links' laws, then from `firstLimit` on the ratings. */
  private readonly branches: number[] = [];
  private firstLimit = 0;
  private island = 0;
  private isShort = false;
  /** Whether any more buses may have to shed. */
  private isOpen = false;
  private readonly hasColumn: Uint8Array;
  /** For each of `branches`: the factor on its flow, and its PTDFs by bus. */
  private readonly onFlow: number[] = [];
  private readonly ptdfs: Float64Array[] = [];

  constructor(
    network: Network,
    private readonly point: OperatingPoint,
  ) {
    super(maxColumnsOf(network));
    this.site = new Int32Array(this.x.length);
    this.prices = new Float64Array(network.load.length);
    this.hasColumn = new Uint8Array(network.load.length);
  }

  /** Sets up the least total, with the point's dispatch as the guess. */
  build(island: number): void {
    const { sources, supply, generation, balances, grid } = this.point;
    const { of } = grid.islands;
    this.clear();
    this.branches.length = this.onFlow.length = 0;
    this.hasColumn.fill(0);
    this.island = island;
    this.isOpen = true;
    // Where generation is short, the most generation is the same aim, and the guess already has it.
    this.isShort = this.point.shortfall(island) > 0;
    const links = grid.links.filter(({ branch }) => of[grid.from[branch]] === island);
    for (const { branch } of links) this.addColumn(branch, -Infinity, Infinity, 0, 0);
    this.firstSource = this.columns;
    for (const bus of sources)
      if (of[bus] === island) this.addColumn(bus, 0, supply[bus], generation[bus], this.isShort ? -1 : 0);
    this.firstShed = this.columns;

    const balance = this.addRow();
    for (let j = 0; j < this.columns; j++) balance.coefficients[j] = j < this.firstSource ? 0 : 1;
    balance.lower = balance.upper = balances[island].demand;
    if (this.isShort) for (const bus of grid.islands.busesOf(island)) this.addShedding(bus);
    links.forEach(({ branch, law }, j) => {
      if (law) this.addFlowRow(branch, law.onFlow, law.constant, law.constant).coefficients[j] -= 1;
    });
    this.firstLimit = this.branches.length;
    this.addLimits();
  }

  /** Whether the last solution of the least total sheds anything. */
  get sheds(): boolean {
    return this.isShort || this.objective() > FLOW_TOLERANCE;
  }

  /** From a least total that sheds. */
  writePrices(list: PriceList): void {
    const { prices, branches, rows, island } = this;
    const { of } = this.point.grid.islands;
    for (let bus = 0; bus < prices.length; bus++) if (of[bus] === island) list.addSupply(bus, Math.max(prices[bus], 0));
    for (let k = this.firstLimit; k < branches.length; k++) list.addRating(branches[k], Math.abs(rows[k + 1].dual));
  }

  /** Lets every bus shed, at its cost, in place of any earlier aim. */
  aimAt(costOf: (bus: number) => number): void {
    if (this.isOpen) this.addSheddingFrom(-Infinity);
    this.isOpen = false;
    for (let j = 0; j < this.columns; j++) this.cost[j] = j < this.firstShed ? 0 : costOf(this.site[j]);
  }

  /** Of the last aim that `aimAt` set. */
  duals(): Duals {
    this.updatePrices(0);
    return { byBus: this.prices.slice(), byRow: this.rows.map(({ dual }) => dual) };
  }

  /**
   * From a least total among the dispatches of least cost. A MW is used if it lowers the cost, whatever that does to
   * the total, and otherwise only if it lowers the total at no cost.
   */
  writePricesAfter(ofCost: Duals, list: PriceList): void {
    const { branches, island } = this;
    const { byBus, byRow } = this.duals();
    for (const bus of this.point.grid.islands.busesOf(island)) {
      if (ofCost.byBus[bus] < -DUAL_TOLERANCE) continue;
      list.addSupply(bus, ofCost.byBus[bus] > DUAL_TOLERANCE ? byBus[bus] : Math.max(byBus[bus], 0));
    }
    for (let k = this.firstLimit; k < branches.length; k++) {
      const [first, second] = [ofCost.byRow[k + 1] ?? 0, byRow[k + 1]];
      list.addRating(branches[k], second * Math.sign(Math.abs(first) > DUAL_TOLERANCE ? first : second));
    }
  }

  /** Holds on to the last optimum, and lists the shedding that is still free to move. */
  undecided(): number[] {
    this.isOpen = false;
    this.hold(this.binding());
    const open: number[] = [];
    for (let j = this.firstShed; j < this.columns; j++) if (this.lower[j] < this.upper[j]) open.push(j);
    return open;
  }

  /** Adds a second column for the same shedding as `column`, and returns its number. */
  duplicate(column: number): number {
    for (const { coefficients } of this.rows) coefficients[this.columns] = coefficients[column];
    return this.addColumn(this.site[column], 0, this.upper[column], 0, 0);
  }

  /** Gives the point the dispatch in `x`, with its flows. */
  writeDispatch(): void {
    const { x, site, firstSource, firstShed, columns } = this;
    const { generation, shed, grid } = this.point;
    for (let j = 0; j < firstSource; j++) grid.transfer[site[j]] = x[j];
    for (let j = firstSource; j < firstShed; j++) generation[site[j]] = x[j];
    for (let j = firstShed; j < columns; j++) shed[site[j]] = 0;
    for (let j = firstShed; j < columns; j++) shed[site[j]] += x[j];
    this.point.updateFlows();
  }

  get isOverloaded(): boolean {
    const { overloaded, islands, from } = this.point.grid;
    return overloaded.some((branch) => islands.of[from[branch]] === this.island);
  }

  protected extend(): boolean {
    this.writeDispatch();
    if (this.addLimits()) return true;
    if (!this.isOpen || !this.sheds) return false;
    // Shedding costs 1, so it could lower the total, or share in it, only at a price of 1 or more.
    if (this.updatePrices(this.isShort ? 1 : 0) < 1 - DUAL_TOLERANCE) return false;
    return this.addSheddingFrom(NEAR);
  }

  protected widen(): boolean {
    if (!this.isOpen) return false;
    const best = this.updatePrices(0);
    return this.addSheddingFrom(best > DUAL_TOLERANCE ? NEAR * best : -Infinity);
  }

  /** price = the balance's dual + Σ dual · PTDF. Returns the highest at a bus that could shed and has no column. */
  private updatePrices(offset: number): number {
    const { prices, rows, hasColumn, island } = this;
    const { demand, grid } = this.point;
    const { of } = grid.islands;
    const weights = this.onFlow.map((onFlow, k) => onFlow * rows[k + 1].dual);
    prices.set(grid.weightedPtdf(this.branches, weights));
    const common = rows[0].dual + offset;
    let best = 0;
    for (let bus = 0; bus < prices.length; bus++) {
      prices[bus] += common;
      if (prices[bus] > best && !hasColumn[bus] && demand[bus] > 0 && of[bus] === island) best = prices[bus];
    }
    return best;
  }

  private addSheddingFrom(price: number): boolean {
    const { prices, columns, island } = this;
    const { of } = this.point.grid.islands;
    for (let bus = 0; bus < prices.length; bus++) if (prices[bus] >= price && of[bus] === island) this.addShedding(bus);
    return this.columns > columns;
  }

  private addShedding(bus: number): void {
    const { rows, ptdfs } = this;
    const { demand, shed } = this.point;
    if (this.hasColumn[bus] || !(demand[bus] > 0)) return;
    this.hasColumn[bus] = 1;
    const j = this.addColumn(bus, 0, demand[bus], shed[bus], this.isShort ? 0 : 1);
    for (let i = 0; i < rows.length; i++) rows[i].coefficients[j] = i ? this.onFlow[i - 1] * ptdfs[i - 1][bus] : 1;
  }

  private addLimits(): boolean {
    const { flows, rating, reverseRating, overloaded, islands, from } = this.point.grid;
    if (!overloaded.length) return false;
    const wanted = overloaded.filter(
      (branch) => islands.of[from[branch]] === this.island && !this.branches.includes(branch, this.firstLimit),
    );
    const most = LIMITS_PER_ROUND + Math.floor(LIMITS_GROWTH * this.branches.length);
    if (wanted.length > most) {
      wanted.sort((a, b) => Math.abs(flows[b]) * rating[a] - Math.abs(flows[a]) * rating[b]);
      wanted.length = most;
    }
    for (const branch of wanted) this.addFlowRow(branch, 1, -reverseRating[branch], rating[branch]);
    return wanted.length > 0;
  }

  private addColumn(site: number, lower: number, upper: number, guess: number, cost: number): number {
    const j = this.columns++;
    this.site[j] = site;
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.x[j] = guess;
    this.cost[j] = cost;
    return j;
  }

  /** Keeps `onFlow · flow` between two bounds. The point must have the dispatch in `x`. */
  private addFlowRow(branch: number, onFlow: number, lower: number, upper: number): Row {
    const { site, firstSource, columns } = this;
    const { grid } = this.point;
    const ptdf = (this.ptdfs[this.branches.length] ??= new Float64Array(this.prices.length));
    ptdf.set(grid.ptdf(branch));
    this.branches.push(branch);
    this.onFlow.push(onFlow);
    const row = this.addRow();
    const { coefficients } = row;
    for (let j = 0; j < firstSource; j++)
      coefficients[j] = onFlow * (ptdf[grid.to[site[j]]] - ptdf[grid.from[site[j]]] + (site[j] === branch ? 1 : 0));
    for (let j = firstSource; j < columns; j++) coefficients[j] = onFlow * ptdf[site[j]];
    const fixed = onFlow * grid.flows[branch] - this.activity(row);
    row.lower = lower - fixed;
    row.upper = upper - fixed;
    return row;
  }
}
