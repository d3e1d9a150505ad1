// What a written number comes to: a measure in its default unit, or an uncertain number's shape.
import { range } from "d3-array";
import * as z from "zod";
import { metaOf } from "../formats/schema/walk";
import { central, type Quantity } from "../model/quantity";
import { formatNumber } from "../views/numbers";
import { paragraphs } from "./markdown";
import type { Step, Token } from "./schema-document";

const BLOCKS = "▁▂▃▄▅▆▇█";
const WIDTH = 21;
const SHAPES = ["fuzzy", "triangular", "uniform", "normal", "lognormal", "gamma", "records"];

type Uncertain = Exclude<Quantity, number>;

interface Shape {
  title: string;
  /** The stretch that is drawn. */
  from: number;
  to: number;
  /** In proportion to its possibility or density. */
  height(x: number): number;
}

function trapezoid(title: string, [a, b, c, d]: number[]): Shape {
  return { title, from: a, to: d, height: (x) => (x < b ? (x - a) / (b - a) : x > c ? (d - x) / (d - c) : 1) };
}

function gamma(title: string, shape: number, scale: number): Shape {
  const [mean, sd] = [shape * scale, Math.sqrt(shape) * scale];
  const height = (x: number): number => Math.exp((shape - 1) * Math.log(x / mean) - (x - mean) / scale);
  return { title, from: Math.max(mean - 3 * sd, 0), to: mean + 4 * sd, height };
}

function shapeOf(number: Uncertain): Shape {
  if ("fuzzy" in number) {
    const [, b, c] = number.fuzzy;
    return trapezoid(b === c ? "Triangular fuzzy number" : "Trapezoidal fuzzy number", number.fuzzy);
  }
  if ("triangular" in number) {
    const [low, mode, high] = number.triangular;
    return trapezoid("Triangular distribution", [low, mode, mode, high]);
  }
  if ("uniform" in number) {
    const [low, high] = number.uniform;
    return trapezoid("Uniform distribution", [low, low, high, high]);
  }
  if ("normal" in number) {
    const [mean, sd] = number.normal;
    const height = (x: number): number => Math.exp(-(((x - mean) / sd) ** 2) / 2);
    return { title: "Normal distribution", from: mean - 3 * sd, to: mean + 3 * sd, height };
  }
  if ("lognormal" in number) {
    const [mean, sd] = number.lognormal;
    const height = (x: number): number => Math.exp(-(((Math.log(x) - mean) / sd) ** 2) / 2) / x;
    return { title: "Lognormal distribution", from: Math.exp(mean - 3 * sd), to: Math.exp(mean + 2.5 * sd), height };
  }
  if ("gamma" in number) return gamma("Gamma distribution", ...number.gamma);
  return gamma("Gamma distribution, from field records", number.records.failures + 0.5, 1 / number.records.years);
}

function sketch(shape: Shape): string {
  const heights = range(WIDTH).map((i) => shape.height(shape.from + ((i + 0.5) / WIDTH) * (shape.to - shape.from)));
  const top = Math.max(...heights);
  return heights.map((height) => BLOCKS[Math.round((height / top || 0) * (BLOCKS.length - 1))]).join("");
}

function read({ forms, value }: Step): unknown {
  return forms.length ? z.safeParse(forms[0], value).data : undefined;
}

function isUncertain(value: unknown): value is Uncertain {
  return typeof value === "object" && value !== null && SHAPES.includes(Object.keys(value).join());
}

function withUnit(value: number, { forms }: Step): string {
  return `${formatNumber(value, 6)} ${metaOf(forms, "unit") ?? ""}`.trimEnd();
}

export function describeNumber(token: Token): string | undefined {
  // A repair law has the same keys as a distribution, but is not an uncertain number.
  const holder = [token, ...token.parents].find(({ value, path }) => isUncertain(value) && path.at(-1) !== "repairLaw");
  const number = read(holder ?? token);
  if (holder && isUncertain(number)) {
    const shape = shapeOf(number);
    return paragraphs(
      `**${shape.title}**`,
      `${formatNumber(shape.from)} \`${sketch(shape)}\` ${formatNumber(shape.to)}`,
      `Central value: **${withUnit(central(number), holder)}**. Analyses that ignore its spread use this.`,
    );
  }
  const isConverted = !token.onKey && typeof number === "number" && number !== Number(token.value);
  return isConverted ? `= **${withUnit(number, token)}**` : undefined;
}
