// Two-terminal DC lines. Each takes three records: the line, then its two converters.
import { UNRATED_DC_LINES } from "../case-builder";
import { claim, type Reading } from "./reading";
import type { RawRecord } from "./records";

const LINE = { name: 0, mode: 1, setting: 3, kv: 4 };
const VSC = { type: 1, setting: 3, rating: 8 };
const CURRENT_CONTROL = 2;
const POWER_CONVERTER = 2;

export function readDcLines(reading: Reading): void {
  readLinks(reading, "two-terminal DC", "DC", (line) => {
    const mode = line.code(LINE.mode, "MDC", 0, [0, 2]);
    if (mode === 0) return undefined;
    const setting = Math.abs(line.number(LINE.setting));
    return { scheduled: mode === CURRENT_CONTROL ? (setting * line.number(LINE.kv)) / 1000 : setting };
  });
  readLinks(reading, "VSC DC line", "VSC", (line, ends) => {
    const types = ends.map((end) => end.code(VSC.type, "TYPE", 0, [0, 2]));
    if (line.code(LINE.mode, "MDC", 1, [0, 1]) === 0 || types.includes(0)) return undefined;
    const ratings = ends.map((end) => end.number(VSC.rating, 0)).filter((rating) => rating > 0);
    const scheduled = Math.abs(ends[types[0] === POWER_CONVERTER ? 0 : 1].number(VSC.setting));
    return { scheduled, rating: ratings.length ? Math.min(...ratings) : undefined };
  });
}

/** In MW. Undefined for a line that is out of service. */
type Power = { scheduled: number; rating?: number } | undefined;

function readLinks(
  reading: Reading,
  part: string,
  kind: string,
  powerOf: (line: RawRecord, ends: RawRecord[]) => Power,
): void {
  const { reader, builder } = reading;
  for (const line of reader.optionalSection(part)) {
    const ends = [reader.next(part), reader.next(part)];
    const written = `${kind}-${line.text(LINE.name)}`;
    const power = powerOf(line, ends);
    if (!power) {
      builder.drop(written);
      continue;
    }
    const id = claim(reading, written, line);
    const rating = power.rating ?? power.scheduled;
    const place = (key?: string): RawRecord => ends[["from", "to"].indexOf(key ?? "")] ?? line;
    builder.addBranch({ id, from: ends[0].bus(0), to: ends[1].bus(0), rating, controllable: true }, (key) =>
      place(key).location(),
    );
    if (!power.rating) builder.note(UNRATED_DC_LINES, id, line.place());
  }
}
