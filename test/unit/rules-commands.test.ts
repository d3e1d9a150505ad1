import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { gridrel, scratch } from "../support/cli";
import { HURRICANE } from "../support/rules";
import { example } from "../support/study";

const infer = (text: string, ...args: string[]) =>
  gridrel(["infer", "a.fuzzy", ...args], { cwd: scratch({ "a.fuzzy": text }) });

test("infer prints each output, and warns of a clamped input", () => {
  expect(infer(HURRICANE, "wind=120 mph", "rain=20")).toEqual({
    status: 0,
    stdout: "multiplier = 18.78283\n",
    stderr: "",
  });
  const { status, stdout, stderr } = infer(HURRICANE, "wind=200", "rain=26", "--format", "json");
  expect(status).toBe(0);
  expect(JSON.parse(stdout).outputs.multiplier).toBeCloseTo(200 / 9, 7);
  expect(stderr).toMatch(/^a.fuzzy:5:7: warning: wind = 200 mph is outside 0..160, so 160 is used/);
});

test("where no rule fires, infer fails and names the inputs, unless there is a default", () => {
  const gappy = HURRICANE.replace("0 0 70 130", "0 0 10 20");
  const { status, stdout, stderr } = infer(gappy, "wind=50", "rain=5");
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toContain("error: No rule fires for multiplier at wind = 50 mph, rain = 5 in");
  expect(infer(`${gappy}default 1`, "wind=50", "rain=5")).toMatchObject({ status: 0, stdout: "multiplier = 1\n" });
});

test.each([
  [["wind=1"], 1, "No value is given for rain"],
  [["wind=1", "rian=2"], 1, 'Did you mean "rain"?'],
  [["wind=1", "rain="], 1, "Expected a number"],
  [["wind"], 2, "Give name=value"],
  [["wind=1", "wind=2"], 2, "given twice"],
])("infer %j", (args, status, message) => {
  expect(infer(HURRICANE, ...args)).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
});

test("learn writes rules that check cleanly, and replaces a file only when told to", () => {
  const cwd = scratch({ "a.fuzzy": "mine" });
  const learn = (...args: string[]) =>
    gridrel(["learn", example("hurricane-observations.csv"), "-o", "a.fuzzy", ...args], { cwd });
  expect(learn().status).toBe(1);
  expect(readFileSync(path.join(cwd, "a.fuzzy"), "utf8")).toBe("mine");
  expect(learn("--method", "magic").status).toBe(2);
  expect(learn("--force")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^RMS error on 80 held-out rows/),
  });
  expect(gridrel(["check", "a.fuzzy"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
});
