#!/usr/bin/env node
// Starts the command line's bundle from the bytecode that the build kept, to shorten a cold start.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { Script } from "node:vm";

type Bundle = (require: NodeJS.Require, filename: string, dirname: string) => void;

const filename = path.join(__dirname, "commands.js");
const cacheFile = path.join(__dirname, "commands.cache");
const source = readFileSync(filename);

// V8 checks only the length of the source, and not the platform, so a stamp at the head of the cache covers both.
const stamp = createHash("sha256")
  .update(`${process.version} ${process.platform} ${process.arch}`)
  .update(source)
  .digest();
const cache = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
const cachedData = cache?.subarray(0, stamp.length).equals(stamp) ? cache.subarray(stamp.length) : undefined;
const script = new Script(`(function (require, __filename, __dirname) {${source.toString()}\n})`, {
  filename,
  cachedData,
});

// The build asks for the cache after a sample command, when it holds the functions that were used.
const cacheDescriptor = Number(process.env.GRIDREL_CODE_CACHE_FD);
if (cacheDescriptor) {
  process.on("exit", () => writeFileSync(cacheDescriptor, Buffer.concat([stamp, script.createCachedData()])));
}

(script.runInThisContext() as Bundle)(createRequire(filename), filename, __dirname);
