// What AC adds to the view of a state: why it sheds, and its voltages.
import { sort } from "d3-array";
import type { System } from "../../engine/system/system";
import { isAtBus, type AcState, type BindingLimit, type Limit, type StateResult } from "../../model/results/state";
import { amount, counted, inTurn, say } from "../../model/sentence";
import type { Cell, Link, Section, Sentence, Shading, Table, View } from "../../model/view";
import { NAMED } from "./finding";
import { busLink } from "./links";

interface Wording {
  label: string;
  /** What a price is given for, and how many of its own units that is. */
  step: [text: string, size: number];
  /** It is followed by the buses or components. */
  phrase: string;
}

/** In the order in which they explain a loss: a high voltage mostly binds only to cut losses. */
const LIMITS: Record<Limit, Wording> = {
  thermal: { label: "Rating", step: ["1 MVA", 1], phrase: "the rating of" },
  "low-voltage": { label: "Least voltage", step: ["0.01 pu", 0.01], phrase: "the least voltage at" },
  "reactive-supply": { label: "Most Mvar given", step: ["1 Mvar", 1], phrase: "the reactive supply of" },
  "reactive-absorption": { label: "Most Mvar taken", step: ["1 Mvar", 1], phrase: "the reactive absorption of" },
  capacity: { label: "Capacity", step: ["1 MW", 1], phrase: "the capacity of" },
  "high-voltage": { label: "Greatest voltage", step: ["0.01 pu", 0.01], phrase: "the greatest voltage at" },
};
/** Ratings apart, a sentence leaves out a limit that saves less than this share of what the foremost does. */
const MINOR = 0.1;

const linkOf = ({ id, limit }: BindingLimit): Link => ({ kind: isAtBus(limit) ? "bus" : "component", id });
const savingOf = ({ limit, price }: BindingLimit): number => price * LIMITS[limit].step[1];

function some(links: Link[]): Sentence {
  const more = links.length > NAMED + 1 ? [counted(links.length - NAMED, "other")] : [];
  const names = inTurn([...(more.length ? links.slice(0, NAMED) : links), ...more]);
  return links[0].kind === "bus" ? say`${links.length > 1 ? "buses" : "bus"} ${names}` : names;
}

function why({ binding, unsolved, voltages }: AcState, shed: Record<string, number>): Sentence[] {
  const ranked = sort(binding, (limit) => -savingOf(limit));
  const reasons = Object.entries(LIMITS).flatMap(([kind, { phrase }]) => {
    const links = ranked
      .filter((one) => one.limit === kind && (kind === "thermal" || savingOf(one) >= MINOR * savingOf(ranked[0])))
      .map(linkOf);
    return links.length ? [say`${phrase} ${some(links)}`] : [];
  });
  const dead = Object.keys(shed).filter((id) => shed[id] && !voltages[id] && !unsolved.includes(id));
  return [
    unsolved.length > 0 &&
      say`No dispatch was found that holds the voltages of ${some(unsolved.flatMap(busLink))}, so all load there counts as lost.`,
    dead.length > 0 && say`No running unit can supply ${some(dead.flatMap(busLink))}.`,
    reasons.length > 0 && say`What limits the supply is ${inTurn(reasons, reasons.length > 2 ? ", and " : " and ")}.`,
  ].filter((sentence) => sentence !== false);
}

function bindingTable(binding: BindingLimit[], { network }: System): Table {
  return {
    kind: "table",
    title: "Limits that bind",
    columns: [
      { label: "Limit", filter: true },
      { label: "At" },
      { label: "Eased by" },
      { label: network.isCheapest ? "Saves, as load of the highest cost" : "Saves", unit: "MW" },
    ],
    rows: sort(binding, (limit) => -savingOf(limit)).map((one) => {
      const { label, step } = LIMITS[one.limit];
      return [label, [linkOf(one)], step[0], savingOf(one)];
    }),
  };
}

function voltageTable({ voltages }: AcState, { busIds, network: { buses = [] } }: System): Table {
  const live = [...busIds.keys()].filter((bus) => voltages[busIds[bus]]);
  return {
    kind: "table",
    title: "Voltages",
    columns: [{ label: "Bus" }, ...["Voltage", "Least", "Greatest"].map((label) => ({ label, unit: "pu" }))],
    rows: sort(live, (bus) => voltages[busIds[bus]] - buses[bus].voltage[0]).map((bus): Cell[] => [
      busLink(busIds[bus]),
      voltages[busIds[bus]],
      ...buses[bus].voltage,
    ]),
  };
}

/** A shading starts at 0, so it shows how far each voltage has fallen through its range: 100 % is the least allowed. */
function sagOf({ voltages }: AcState, { busIds, network: { buses = [] } }: System): Shading {
  const sags = buses.flatMap(({ voltage: [least, greatest] }, bus): [string, number][] => {
    const voltage = voltages[busIds[bus]];
    return voltage && greatest > least
      ? [[busIds[bus], Math.round((100 * (greatest - voltage)) / (greatest - least))]]
      : [];
  });
  return { label: "Fall in voltage, through its allowed range", unit: "%", values: Object.fromEntries(sags) };
}

/** `view` is what any model shows of the state. */
export function withAcState(view: View, result: StateResult & AcState, system: System): View {
  const { shed, buses, losses, binding, shedInDc } = result;
  const sections = view.sections.flatMap((section): Section[] => {
    if (section.kind !== "diagram") return [section];
    const frames = section.frames.map((frame) => ({
      ...frame,
      buses: sagOf(result, system),
      state: frame.state && { ...frame.state, shed: buses },
    }));
    return [{ ...section, frames }, bindingTable(binding, system)];
  });
  const inDc = shedInDc === undefined ? [] : [{ label: "Shed in DC", value: shedInDc, unit: "MW" }];
  const dcSheds = shedInDc ? amount(shedInDc, "MW") : "nothing";
  return {
    ...view,
    finding: [
      ...view.finding,
      ...why(result, buses),
      ...(inDc.length && (shed || shedInDc) ? [say`DC sheds ${dcSheds} in this state.`] : []),
    ],
    headline: [...view.headline, ...inDc, { label: "Losses", value: losses, unit: "MW" }],
    sections: [...sections, voltageTable(result, system)].filter((one) => one.kind !== "table" || one.rows.length),
  };
}
