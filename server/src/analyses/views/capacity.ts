// How the results of `capacity-credit` and `capacity-need` are shown.
import { overYears } from "../../engine/system/period-of";
import type { System } from "../../engine/system/system";
import { lengthOf } from "../../engine/system/years";
import { scaled, type Estimate } from "../../model/result";
import type { CapacityCreditResult, CapacityNeedResult } from "../../model/results/capacity";
import { amount, counted, inTurn, say } from "../../model/sentence";
import type { Study } from "../../model/study";
import type { Figure, Plot, Section, Sentence, View } from "../../model/view";
import { NAMED } from "./finding";
import { indicesOver, type Heading } from "./indices";
import { busLink, outageLink } from "./links";
import { bandAt } from "./sequential";

type Result = CapacityCreditResult | CapacityNeedResult;

const METHODS: Record<Result["method"], string> = {
  convolution: "Each system is assessed by convolution, and the MW are bracketed.",
  states: "Each system is assessed from its likeliest states and from shared draws.",
  hourly: "Each system is simulated hour by hour, through the same outages. Ranges are 95 % intervals.",
};
const SHARED = "shared among the buses as their peaks are";

function headingOf({ index }: Result, system: System, study: Study): Heading {
  return indicesOver(lengthOf(overYears(system, study).period))[index];
}

const inSentence = ({ label }: Heading): string => label.replace(/^D/, "d");

function negated({ value, lower, upper, basis, assumes }: Estimate): Estimate {
  return { value: -value, lower: -upper, upper: -lower, basis, ...(assumes && { assumes }) };
}

/** The curve comes last in a run, so a partial result has none. */
function curveSections({ curve }: Result, y: Heading, added: string, rules: Plot["rules"]): Section[] {
  if (!curve.length) return [];
  const points = curve.map(({ megawatts, index }) => bandAt(megawatts, index));
  const plot: Plot = {
    kind: "plot",
    title: `${y.label} against MW added`,
    x: { label: added, unit: "MW" },
    y,
    series: [{ label: y.label, mark: "line", points }],
    rules,
  };
  const text =
    "The curve may be from a smaller sample than the MW are, and so pass beside the point where the lines cross.";
  return curve.some(({ index }) => index.basis === "confidence") ? [plot, { kind: "note", text }] : [plot];
}

export function creditView(result: CapacityCreditResult, of: string[], system: System, study: Study): View {
  const { capacity, elcc, efc, marginal } = result;
  const heading = headingOf(result, system, study);
  const [index, unit] = [inSentence(heading), heading.unit];
  const names = of.length > NAMED ? [`the ${counted(of.length, "resource")}`] : inTurn(of.map(outageLink));
  const them = of.length > 1 ? "them" : "it";
  const share = scaled(elcc, 100 / capacity);
  const atMargin = marginal && scaled(marginal, 100);
  return {
    finding: [
      say`With ${names}, the system can carry ${amount(elcc, "MW")} more load at the same ${index} (ELCC). That is ${amount(share, "%")} of a capacity of ${amount(capacity, "MW")}.`,
      say`It would take ${amount(efc, "MW")} that never fails to replace ${them} (EFC).`,
      say`Without ${them}, ${index} would rise from ${amount(result.with, unit)} to ${amount(result.without, unit)}.`,
      ...(atMargin ? [say`A small enlargement would be worth ${amount(atMargin, "%")} of its MW.`] : []),
    ],
    assumptions: [
      { topic: "Method", text: METHODS[result.method] },
      {
        topic: "Method",
        text: `Added load is constant, and ${SHARED}. Firm capacity stands at the buses of what it replaces.`,
      },
    ],
    headline: [
      { label: "ELCC", unit: "MW", value: elcc },
      { label: "ELCC share", unit: "%", value: share },
      { label: "EFC", unit: "MW", value: efc },
      ...(atMargin ? [{ label: "Marginal credit", unit: "%", value: atMargin }] : []),
      { label: `${heading.label} with ${them}`, unit, value: result.with },
      { label: `${heading.label} without ${them}`, unit, value: result.without },
    ],
    sections: curveSections(result, heading, `Firm capacity in ${of.length > 1 ? "their" : "its"} place`, [
      { label: "EFC", x: efc.value },
      { label: `With ${of.length > 1 ? "them" : of[0]}`, y: result.with.value },
    ]),
  };
}

/** `at` is the bus that gets the capacity. */
export function needView(
  result: CapacityNeedResult,
  { target, at }: { target: number; at?: string },
  system: System,
  study: Study,
): View {
  const { firmCapacity, present } = result;
  const heading = headingOf(result, system, study);
  const goal = say`the target for ${inSentence(heading)}, ${amount(target, heading.unit)}`;
  const place = at === undefined ? [] : say` at bus ${busLink(at)}`;
  const [needed, spare] = [firmCapacity, negated(firmCapacity)].map((megawatts) => amount(megawatts, "MW"));
  const isMet = firmCapacity.value <= 0;
  const verdict = (): Sentence => {
    if (firmCapacity.lower < 0 && firmCapacity.upper > 0)
      return say`The system is too near ${goal}, to be shown short or to spare: it needs ${needed} of firm capacity${place}.`;
    return isMet
      ? say`The system meets ${goal}, and could carry ${spare} more load${place}.`
      : say`To meet ${goal}, add ${needed} of firm capacity${place}.`;
  };
  // One label for both signs, so that a baseline finds it.
  const need: Figure = { label: "Firm capacity needed", unit: "MW", value: firmCapacity };
  const where = at === undefined ? SHARED : `at bus ${at}`;
  return {
    finding: [verdict(), say`The system as it stands has ${amount(present, heading.unit)}.`],
    assumptions: [
      { topic: "Method", text: METHODS[result.method] },
      { topic: "Method", text: `Firm capacity never fails, and is ${where}. A negative need is constant load there.` },
    ],
    headline: [need, { ...heading, value: present }],
    sections: curveSections(
      result,
      heading,
      isMet ? "Firm capacity added, or load if negative" : "Firm capacity added",
      [
        { label: isMet ? "To spare" : "Needed", x: firmCapacity.value },
        { label: "Target", y: target },
      ],
    ),
  };
}
