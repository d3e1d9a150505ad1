// A storm's rules, with its regions and track or its cyclone, as failure-rate multipliers by region and branch.
import { unknown } from "../formats/nearest";
import { errorAt } from "../formats/places";
import type { RegionSettings } from "../formats/schema/storm";
import { readTrack, type Track, type TrackStep } from "../formats/track";
import { diagnose, isError, under, type Locate, type Parsed, type Problem } from "../model/diagnostic";
import type { RuleBase } from "../model/rules";
import type { Storm, StormStep } from "../model/storm";
import { choiceOf } from "../model/table";
import { multiplierOf } from "./apply-rules";
import { loadCyclone } from "./cyclone/load-cyclone";
import { loadRules } from "./load-rules";
import type { Loading } from "./loading";
import { checkRegions, sharesOf, type Shares } from "./storm-regions";
import { tableText } from "./table-text";

/** The rules with no other output than the multiplier. */
function multiplierRules(base: RuleBase): RuleBase | undefined {
  const output = base.outputs.length > 1 ? base.outputs.findIndex(({ name }) => /^multiplier$/i.test(name)) : 0;
  if (output < 0) return undefined;
  const rules = base.rules
    .filter(({ conclusion }) => conclusion.variable === output)
    .map((rule) => ({ ...rule, conclusion: { ...rule.conclusion, variable: 0 } }));
  return { ...base, outputs: [base.outputs[output]], rules };
}

/** The paths of its problems start at the step. */
function stepOf(
  { hours, weather }: TrackStep,
  base: RuleBase,
  regions: readonly string[],
  shares: readonly Shares[],
): { step: StormStep; problems: Problem[] } {
  const multipliers = new Map(regions.map((region) => [region, 1]));
  const problems = [...weather].flatMap(([region, values]): Problem[] => {
    if (!multipliers.has(region)) return [{ path: [region], onKey: true, ...unknown("region", region, regions) }];
    const { multiplier, problems: faults } = multiplierOf(base, values);
    multipliers.set(region, multiplier);
    return under([region], faults);
  });
  const branches = shares.map((parts) =>
    parts.reduce((mean, [region, share]) => mean + share * ((multipliers.get(region) ?? 1) - 1), 1),
  );
  return { step: { hours, regions: Object.fromEntries(multipliers), branches }, problems };
}

function inlineTrack(written: Extract<RegionSettings["track"], unknown[]>, locate: Locate): Track {
  const steps = written.map(({ hours, ...weather }) => ({
    hours,
    weather: new Map(Object.entries(weather).map(([region, values]) => [region, new Map(Object.entries(values))])),
  }));
  return { steps, locate: (path, onKey) => locate(["storm", "track", ...path], onKey) };
}

function loadSteps(storm: RegionSettings, base: RuleBase, { locate, grid, sources }: Loading): Parsed<StormStep[]> {
  const regions = Object.keys(storm.regions);
  const shares = sharesOf(storm, grid.case);
  const stepsAlong = (track: Track): Parsed<StormStep[]> => {
    const results = track.steps.map((step) => stepOf(step, base, regions, shares));
    const problems = results.flatMap((result, i) => under([i], result.problems));
    return {
      value: problems.some(isError) ? undefined : results.map(({ step }) => step),
      diagnostics: problems.map((problem) => diagnose(problem, track.locate)),
    };
  };
  if (Array.isArray(storm.track)) return stepsAlong(inlineTrack(storm.track, locate));
  const { file: name, column, sheet } = choiceOf(storm.track);
  return sources.follow(name, locate(["storm", "track"]), (file) => {
    const { value, diagnostics } = readTrack(file, tableText(file, sources, sheet).text, regions, base.inputs, column);
    const steps = value && stepsAlong(value);
    return { value: steps?.value, diagnostics: [...diagnostics, ...(steps?.diagnostics ?? [])] };
  });
}

function loadRegions(storm: RegionSettings, base: RuleBase | undefined, loading: Loading): Parsed<Storm> {
  const problems = under(["storm"], checkRegions(storm, loading.grid.case));
  const steps = base && !problems.some(isError) ? loadSteps(storm, base, loading) : { diagnostics: [] };
  const diagnostics = [...problems.map((problem) => diagnose(problem, loading.locate)), ...steps.diagnostics];
  return { value: steps.value && { regions: storm.regions, steps: steps.value }, diagnostics };
}

/** It has no value, and no errors, when the study has no storm. */
export function loadStorm(loading: Loading): Parsed<Storm> {
  const { settings, locate, sources } = loading;
  const { storm } = settings;
  if (!storm) return { diagnostics: [] };

  const reference = locate(["storm", "rules"]);
  const rules = sources.follow(storm.rules, reference, loadRules);
  const base = rules.value && multiplierRules(rules.value);
  const diagnostics = [...rules.diagnostics];
  if (rules.value && !base) {
    diagnostics.push(errorAt(reference, 'These rules have several outputs. Name one of them "multiplier".'));
  }
  const loaded =
    "cyclone" in storm ? base && loadCyclone(storm.cyclone, base, loading) : loadRegions(storm, base, loading);
  return { value: loaded?.value, diagnostics: [...diagnostics, ...(loaded?.diagnostics ?? [])] };
}
