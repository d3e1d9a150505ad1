import { readFileSync } from "node:fs";
import { subset } from "semver";
import { expect, test } from "vitest";
import lock from "../../package-lock.json";
import manifest from "../../package.json";

const read = (name: string) => readFileSync(new URL(`../../${name}`, import.meta.url), "utf8");

test("every package runs on each version of Node that we promise", () => {
  const needs = Object.entries<{ engines?: { node?: string } }>(lock.packages);
  expect(needs.filter(([, { engines }]) => !subset(manifest.engines.node, engines?.node ?? "*"))).toEqual([]);
});

test.each(["README.md", "docs/command-line.md"])("%s names those versions", (name) => {
  const [first, second, last] = manifest.engines.node.match(/\d+(\.\d+)?(?=\.0|$)/g);
  expect(read(name)).toContain(`Node ${first}+, ${second}+ or ${last}+`);
});

test("the extension's page needs no other file, and lists every command and setting", () => {
  const page = read(/--readme-path (\S+)/.exec(manifest.scripts.package)[1]);
  // VS Code loads a page's pictures and links only from the web.
  expect(page).not.toMatch(/\]\(|<img|<a /);
  const { commands, configuration } = manifest.contributes;
  const names = [...commands.map(({ title }) => `Gridrel: ${title}`), ...Object.keys(configuration.properties)];
  expect(names.filter((name) => !page.includes(name))).toEqual([]);
});
