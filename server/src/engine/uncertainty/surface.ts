// The indices as functions of the rates, and the jobs that work them out at many points.
import { range } from "d3-array";
import { affordableGrid } from "../estimation/copt/copt";
import { INDICES } from "../estimation/figures";
import { selectFigures } from "../estimation/rows";
import type { System } from "../system/system";
import { defineJob, type Runner } from "../parallel/job";
import { CapacitySeries } from "./capacity-series";
import { drawerOf, type Hypercube } from "./hypercube";
import { LANES, uniformPoint, type Point } from "./point";
import { addTerms, type Terms } from "./terms";

export interface Surface {
  /** At the centre. */
  system: System;
  /** Without them, it is the convolution alone. */
  terms?: Terms;
}

/** A point, as the factors that differ from 1. */
export type Step = { outage: number; rate: keyof Point; factor: number }[];

export const POINTS_IN_CHUNK = 8;

/** A chunk's part is the lanes of every figure at each of its points. */
function chunksOf(
  { system, terms }: Surface,
  withBuses: boolean,
  count: number,
  pointAt: (place: number) => Point,
): (chunk: number) => Generator<void, Float64Array[]> {
  const grid = affordableGrid(system);
  const series = grid && new CapacitySeries(system, grid, withBuses);
  const sites = 1 + (withBuses ? system.busIds.length : 0);
  return function* (chunk) {
    const part: Float64Array[] = [];
    for (let place = chunk * POINTS_IN_CHUNK; place < Math.min((chunk + 1) * POINTS_IN_CHUNK, count); place++) {
      const [point, began] = [pointAt(place), performance.now()];
      const lanes = new Float64Array(LANES * INDICES * sites);
      series?.addTo(lanes, point);
      for (const rows of terms ?? []) addTerms(lanes, rows, system.outages, point);
      part.push(lanes);
      // The first chunk is always finished, since there is no result without it.
      if (chunk && performance.now() - began > 1) yield;
    }
    return part;
  };
}

/** The buses are worked out in the first `busChunks` alone. */
type Drawing = Required<Surface> & Hypercube & { busChunks: number };

export const drawJob = defineJob<Drawing, Float64Array[]>("uncertainty draws", (input) => {
  const { system, terms, samples, busChunks } = input;
  const pointAt = drawerOf(input, system.outages.length);
  const withBuses = chunksOf(input, true, samples, pointAt);
  let without: typeof withBuses | undefined;
  return Promise.resolve((chunk) => {
    if (chunk < busChunks) return withBuses(chunk);
    without ??= chunksOf(
      { system, terms: terms.map((rows) => selectFigures(rows, range(INDICES))) },
      false,
      samples,
      pointAt,
    );
    return without(chunk);
  });
});

const stepJob = defineJob<Surface & { steps: Step[] }, Float64Array[]>("uncertainty steps", (input) => {
  const pointAt = (place: number): Point => {
    const point = uniformPoint(input.system.outages.length);
    for (const { outage, rate, factor } of input.steps[place]) point[rate][outage] = factor;
    return point;
  };
  return Promise.resolve(chunksOf(input, false, input.steps.length, pointAt));
});

/** The lanes of the system's figures after each step. Where they are many, a stopped run gives only the first. */
export async function lanesAfter(steps: Step[], surface: Surface, runner: Runner): Promise<Float64Array[]> {
  const lanes: Float64Array[] = [];
  const chunks = Math.ceil(steps.length / POINTS_IN_CHUNK);
  const each = chunks > 1 ? runner.eachUntilStopped : runner.each;
  if (chunks) await each(stepJob, { ...surface, steps }, chunks, (part) => lanes.push(...part));
  return lanes;
}
