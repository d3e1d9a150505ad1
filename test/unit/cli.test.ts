import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, copyFileSync, existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { version } from "../../package.json";
import { CLI, gridrel, scratch } from "../support/cli";

/** One unit that is out a tenth of the time, so that LOLP is 0.1. */
const CASE = `gridrel: 1
buses: [{ id: town, load: 5 }]
generators: [{ id: G1, bus: town, capacity: 10, failureRate: 10, repairRate: 90 }]
`;
const PEAK = "peak: { type: adequacy }";
const LOSS = "loss: { type: state, out: [G1] }";
const ENDLESS = "endless: { type: short-term, hours: 1000, method: sequential, tolerance: 1e-7 }";

function project(analyses = [PEAK, LOSS], files = {}) {
  const study = `gridrel: 1\ncase: a.case.yaml\nanalyses:\n${analyses.map((line) => `  ${line}\n`).join("")}`;
  const cwd = scratch({ "a.case.yaml": CASE, "a.study.yaml": study, ...files });
  return {
    cwd,
    run: (...options: string[]) => gridrel(["run", "a.study.yaml", ...options], { cwd }),
    read: (name: string) => readFileSync(path.join(cwd, name), "utf8"),
  };
}

describe("usage", () => {
  test("--help and --version go to stdout", () => {
    expect(gridrel(["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
    expect(gridrel(["run", "--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--workers") });
  });

  test.each([
    ["", "Usage: gridrel"],
    ["rnu", "Did you mean run?"],
    ["run", "missing required argument"],
    ["run a --format xml", "text, json, csv, html"],
    ["run a --output report.pdf", "Use .html"],
    ["run a --workers 0", "from 1 to"],
    ["run a --workers 1.5", "whole number"],
    ["run a --shard 3/2", "I/N"],
    ["run a --shard 1/2 --slurm 2", "cannot be used with"],
    ["lsp", "--stdio"],
  ])("`gridrel %s` is wrong usage", (line, message) => {
    const outcome = gridrel(line.split(" ").filter(Boolean));
    expect(outcome).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("run", () => {
  test("prints JSON, and nothing else", () => {
    const { status, stdout, stderr } = project().run("--format", "json");
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(JSON.parse(stdout)).toMatchObject({
      gridrel: 1,
      results: { peak: { system: { lolp: { value: expect.closeTo(0.1, 9) } } }, loss: { shed: 5 } },
      diagnostics: [],
    });
  });

  test.each([
    ["n.case.yaml", "gridrel: 1\nbuses: [{ id: 1 }]", "This is a case, not a study"],
    ["n.m", "function mpc = n", 'with "case: n.m"'],
    ["r.fuzzy", "input wind 0..1", "This is a rule base, not a study"],
  ])("says in one line that %s is not a study", (name, text, message) => {
    const { status, stderr } = gridrel(["run", path.join(project([PEAK], { [name]: text }).cwd, name)]);
    expect([status, stderr.trimEnd().split("\n")]).toEqual([1, [expect.stringContaining(message)]]);
  });

  test("prints text by default", () => {
    expect(project().run().stdout).toMatch(/LOLE +876 h/);
  });

  test("--only picks analyses, and refuses a misspelt one before it runs any", () => {
    const { run } = project();
    expect(Object.keys(JSON.parse(run("--only", "loss", "-f", "json").stdout).results)).toEqual(["loss"]);
    const outcome = run("--only", "loss", "--only", "peek");
    expect(outcome).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining('Did you mean "peak"?') });
  });

  test("a fault in the input is printed with its place", () => {
    const { run } = project(["loss: { type: state, out: [G2] }"]);
    expect(run()).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^a\.study\.yaml:4:30: error: .*"G2".*\n$/),
    });
    expect(JSON.parse(run("-f", "json").stdout)).toMatchObject({ results: {}, diagnostics: [{ severity: "error" }] });
  });

  test("a study that is not there is a fault in the input", () => {
    const outcome = gridrel(["run", "absent.study.yaml"]);
    expect(outcome).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(/^absent.*does not exist.*\n$/) });
  });

  test("a closed pipe is no crash", async () => {
    const child = spawn(process.execPath, [CLI, "run", "a.study.yaml"], { cwd: project().cwd });
    child.stdout.destroy();
    expect(await Promise.all([once(child, "exit"), text(child.stderr)])).toEqual([[0, null], ""]);
  });

  test.skipIf(!existsSync("/dev/full"))("a full disk is reported", () => {
    const line = `"${process.execPath}" "${CLI}" run a.study.yaml > /dev/full`;
    const { status, stderr } = spawnSync(line, { cwd: project().cwd, shell: true, encoding: "utf8" });
    expect({ status, stderr }).toEqual({ status: 1, stderr: "gridrel: The results cannot be written (ENOSPC).\n" });
  });
});

describe("--require-targets", () => {
  const statusWith = (targets: string, ...options: string[]) =>
    project([`peak: { type: adequacy, targets: { ${targets} } }`]).run(...options).status;

  test("sets the exit status unless every target is met", () => {
    expect(statusWith("lolp: 0.2", "--require-targets")).toBe(0);
    expect(statusWith("lolp: 0.2, lole: 2.4", "--require-targets")).toBe(3);
    expect(statusWith("lole: 2.4")).toBe(0);
  });

  test("does not pass a study that states none", () => {
    expect(project().run("--require-targets")).toMatchObject({ status: 3, stderr: expect.stringContaining("targets") });
  });
});

describe("--output", () => {
  test("replaces an earlier result, in the format that its name gives", () => {
    const { cwd, run, read } = project(undefined, { "out.json": "earlier" });
    expect(run("--output", "out.json")).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(JSON.parse(read("out.json")).results.loss.shed).toBe(5);
    expect(readdirSync(cwd)).toEqual(["a.case.yaml", "a.study.yaml", "out.json"]);
  });

  test("writes a page that holds its own script", () => {
    const { run, read } = project();
    run("--output", "report.html");
    expect(read("report.html")).toMatch(/^<!doctype html>.*<script/is);
  });

  test.each(["a.study.yaml", "./a.case.yaml", "link"])("never replaces the input %s", (output) => {
    const { cwd, run, read } = project();
    symlinkSync("a.case.yaml", path.join(cwd, "link"));
    const before = read(output);
    expect(run("--output", output)).toMatchObject({ status: 2, stderr: expect.stringContaining("one of the inputs") });
    expect(read(output)).toBe(before);
  });

  test("a path that cannot be written is refused before the run", () => {
    const { run } = project([ENDLESS]);
    expect(run("--output", "absent/out.txt")).toMatchObject({ status: 1, stderr: expect.stringContaining("folder") });
    expect(run("--output", ".")).toMatchObject({ status: 2, stderr: expect.stringContaining("is a folder") });
  });

  test("a faulty study leaves the earlier result", () => {
    const { run, read } = project(["peak: { type: adequasy }"], { "out.json": "earlier" });
    expect(run("--output", "out.json").status).toBe(1);
    expect(read("out.json")).toBe("earlier");
  });

  test.skipIf(process.platform === "win32").each([
    ["/dev/stdout", ""],
    ["/dev/stderr", "2"],
    ["/dev/fd/3", "3"],
  ])("%s is written to as a stream, even when it leads to a file", (stream, descriptor) => {
    const { cwd, read } = project();
    const say = (word: string) => `echo ${word} >&${descriptor || 1}`;
    const run = `"${process.execPath}" "${CLI}" run a.study.yaml --output ${stream}`;
    spawnSync(`{ ${say("before")}; ${run}; ${say("after")}; } ${descriptor}> log`, { cwd, shell: true });
    expect(read("log")).toMatch(/^before\n.*LOLE.*\nafter\n$/s);
  });

  test.skipIf(process.platform === "win32")(
    "a file in a folder that cannot be written is refused before the run",
    () => {
      const { cwd, read } = project([ENDLESS], { "shut/out.json": "earlier" });
      // Root may write anywhere, so it runs a copy of the command as nobody.
      for (const name of ["cli.js", "commands.js"]) copyFileSync(path.join(CLI, "..", name), path.join(cwd, name));
      const asNobody = "data:text/javascript,if(process.getuid()===0)process.setuid(65534)";
      const modes = { ".": 0o755, "shut/out.json": 0o666, shut: 0o555 };
      for (const [name, mode] of Object.entries(modes)) chmodSync(path.join(cwd, name), mode);
      const args = ["--import", asNobody, "cli.js", "run", "a.study.yaml", "--output", "shut/out.json"];
      const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8", timeout: 60_000 });
      chmodSync(path.join(cwd, "shut"), 0o755);
      expect([status, stderr, read("shut/out.json")]).toEqual([
        1,
        expect.stringContaining("cannot be written in"),
        "earlier",
      ]);
    },
  );

  test.skipIf(process.platform === "win32")("a pipe is written to, not replaced", async () => {
    const { cwd } = project();
    spawnSync("mkfifo", ["pipe"], { cwd });
    spawn(process.execPath, [CLI, "run", "a.study.yaml", "--output", "pipe"], { cwd });
    expect(spawnSync("cat", ["pipe"], { cwd, encoding: "utf8", timeout: 60_000 }).stdout).toContain("LOLE");
    expect(lstatSync(path.join(cwd, "pipe")).isFIFO()).toBe(true);
  });
});

describe.skipIf(process.platform === "win32")("a long run", () => {
  /** Sends the signal once the progress bar shows that it is under way. */
  async function stopped(signal: NodeJS.Signals) {
    const { cwd, read } = project([LOSS, ENDLESS, PEAK], { "out.json": "earlier" });
    const asTerminal = "data:text/javascript,process.stderr.isTTY=true";
    const args = ["--import", asTerminal, CLI, "run", "a.study.yaml", "--output", "out.json"];
    const child = spawn(process.execPath, args, { cwd, timeout: 60_000, killSignal: "SIGKILL" });
    let stderr = "";
    child.stderr.on("data", (data) => {
      stderr += data;
      if (!child.killed && stderr.includes("% endless")) child.kill(signal);
    });
    const [status] = await once(child, "close");
    expect(stderr).toContain("% endless");
    expect(read("out.json")).toBe("earlier");
    return { cwd, read, status, stderr };
  }

  test.each(["SIGINT", "SIGTERM"] as const)(
    "leaves an honest partial result on %s, beside the earlier one",
    async (signal) => {
      const { read, status, stderr } = await stopped(signal);
      expect(status).toBe(130);
      expect(stderr).toContain('"endless" shows only what it had reached. "peak" has no result.');
      const { results, partial } = JSON.parse(read("out.partial.json"));
      expect({ names: Object.keys(results), partial }).toEqual({ names: ["loss", "endless"], partial: ["endless"] });
      // From a start with the unit up, over 1000 h, with a time constant of 87.6 h.
      const lole = 0.1 * (1000 - 87.6 * (1 - Math.exp(-1000 / 87.6)));
      const { value, lower, upper } = results.endless.system.lole;
      expect(Math.abs(value - lole)).toBeLessThan(1.5 * (upper - lower));
    },
  );

  test("leaves nothing when it is killed", async () => {
    expect(readdirSync((await stopped("SIGKILL")).cwd)).toEqual(["a.case.yaml", "a.study.yaml", "out.json"]);
  });
});

describe("check", () => {
  test("is silent on sound files", () => {
    const outcome = gridrel(["check", "a.study.yaml", "a.case.yaml"], { cwd: project().cwd });
    expect(outcome).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  test("reports a fault once, however many files lead to it, and goes on to the next file", () => {
    const { cwd } = project(undefined, { "a.case.yaml": CASE.replace("bus: town", "bus: twon") });
    const { status, stderr } = gridrel(["check", "a.case.yaml", "a.study.yaml", "absent.m"], { cwd });
    expect(status).toBe(1);
    expect(stderr.match(/^[^:]+:\d+/gm)).toEqual(["a.case.yaml:3", "a.study.yaml:2", "absent.m:1"]);
  });

  test("a name cannot send commands to the terminal", () => {
    const { cwd } = project(undefined, { "a.case.yaml": CASE.replace("bus: town", String.raw`bus: "\e[2J"`) });
    const { stderr } = gridrel(["check", "a.case.yaml"], { cwd });
    expect(stderr).toContain("[2J");
    expect(stderr).not.toContain("\u001b");
  });
});

test("lsp --stdio answers an editor", async () => {
  const child = spawn(process.execPath, [CLI, "lsp", "--stdio"]);
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params: { capabilities: {} } });
  child.stdin.write(`Content-Length: ${body.length}\r\n\r\n${body}`);
  let reply = "";
  for await (const data of child.stdout) {
    reply += data;
    if (reply.includes("capabilities")) break;
  }
  child.kill();
  expect(reply).toMatch(/^Content-Length: .*"hoverProvider"/s);
});
