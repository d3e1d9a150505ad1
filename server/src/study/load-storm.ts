// A storm's rules, regions and track, as failure-rate multipliers by region and branch.
import { unknown } from "../formats/nearest";
import { diagnose, isError, under, type Parsed, type Problem } from "../model/diagnostic";
import type { RuleBase } from "../model/rules";
import type { Storm, StormStep } from "../model/storm";
import { applyRules, describeInputs } from "./apply-rules";
import { loadRules } from "./load-rules";
import { loadTrack, type TrackStep } from "./load-track";
import type { Loading } from "./loading";
import { checkRegions, sharesOf, type Shares } from "./storm-regions";

/** The rules with no other output than the multiplier. */
function multiplierRules(base: RuleBase): RuleBase | undefined {
  const output = base.outputs.length > 1 ? base.outputs.findIndex(({ name }) => /^multiplier$/i.test(name)) : 0;
  if (output < 0) return undefined;
  const rules = base.rules
    .filter(({ conclusion }) => conclusion.variable === output)
    .map((rule) => ({ ...rule, conclusion: { ...rule.conclusion, variable: 0 } }));
  return { ...base, outputs: [base.outputs[output]], rules };
}

function multiplierOf(
  base: RuleBase,
  weather: ReadonlyMap<string, string>,
): { multiplier: number; problems: Problem[] } {
  const { value, problems } = applyRules(base, weather);
  const multiplier = value?.outputs[0] ?? 1;
  if (value && multiplier < 0) {
    const result = `${multiplier.toPrecision(4)} at ${describeInputs(base.inputs, value.inputs)}`;
    problems.push({
      path: [],
      message: `A multiplier cannot be negative, but the rules give ${result}. Correct them.`,
    });
  }
  return { multiplier, problems };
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

/** It has no value, and no errors, when the study has no storm. */
export function loadStorm(loading: Loading): Parsed<Storm> {
  const { settings, locate, grid, sources } = loading;
  const { storm } = settings;
  if (!storm) return { diagnostics: [] };

  const rules = sources.follow(storm.rules, locate(["storm", "rules"]), loadRules);
  const base = rules.value && multiplierRules(rules.value);
  const problems = checkRegions(storm, grid.case);
  if (rules.value && !base) {
    problems.push({ path: ["rules"], message: 'These rules have several outputs. Name one of them "multiplier".' });
  }
  const { value: track, diagnostics: trackFaults } = loadTrack(storm, loading);
  const faults = [...rules.diagnostics, ...trackFaults, ...under(["storm"], problems).map((p) => diagnose(p, locate))];
  if (!base || !track || faults.some(isError)) return { diagnostics: faults };

  const shares = sharesOf(storm, grid.case);
  const results = track.steps.map((step) => stepOf(step, base, Object.keys(storm.regions), shares));
  const stepProblems = results.flatMap((result, i) => under([i], result.problems));
  const diagnostics = [...faults, ...stepProblems.map((problem) => diagnose(problem, track.locate))];
  if (diagnostics.some(isError)) return { diagnostics };
  return { value: { regions: storm.regions, steps: results.map(({ step }) => step) }, diagnostics };
}
