// Checks that the hourly tables of a study can be matched row by row.
import type { Start } from "../formats/csv/hours";
import { MINUTES_PER_DAY, MS_PER_MINUTE } from "../formats/csv/stamps";
import { inWords } from "../formats/csv/timeline";
import { errorAt, warningAt } from "../formats/places";
import type { Profile } from "../formats/profile";
import type { Diagnostic } from "../model/diagnostic";
import type { TableReading } from "../model/table";

export type NamedProfile = Profile & Pick<TableReading, "file" | "sheet" | "reference">;

/** Weather data is often stamped in the middle of its hour. */
const SAME_HOUR = 30;

const clockOf = (minute: number): string =>
  new Date(minute * MS_PER_MINUTE).toISOString().slice(0, 16).replace("T", " ");

export function formatStart({ minute, offset }: Start): string {
  if (!offset) return clockOf(minute) + (offset === 0 ? " UTC" : "");
  return `${clockOf(minute)} UTC${offset < 0 ? "-" : "+"}${clockOf(Math.abs(offset)).slice(-5)}`;
}

/** In minutes. A table that gives no zone is taken to be in the other's. */
function distance(one: Start, other: Start): number {
  const zones = one.offset === undefined || other.offset === undefined ? 0 : one.offset - other.offset;
  // Of two tables with the same stamps, only one may say that they are the ends of hours.
  const haveSameStamps = one.end !== undefined && one.end - zones === other.end;
  return haveSameStamps ? 0 : Math.abs(one.minute - zones - other.minute);
}

function checkStarts(profiles: NamedProfile[]): Diagnostic[] {
  const dated = profiles.flatMap(({ start, ...profile }) => (start ? [{ ...profile, start }] : []));
  return dated.flatMap(({ file, reference, start }, i) => {
    const others = dated.slice(0, i).map((other) => ({ ...other, apart: distance(start, other.start) }));
    const near = others.find(({ apart }) => apart > SAME_HOUR && apart < MINUTES_PER_DAY);
    const other = near ?? others.at(0);
    if (!other || other.apart <= SAME_HOUR) return [];
    const starts = `"${file}" starts at ${formatStart(start)}, and "${other.file}" at ${formatStart(other.start)}.`;
    return near
      ? errorAt(
          reference,
          `${starts} They are ${inWords(near.apart)} apart, which is usually a time zone. Make them start at the same instant.`,
        )
      : warningAt(reference, `${starts} They are matched row by row.`);
  });
}

function checkLengths([first, ...others]: NamedProfile[]): Diagnostic[] {
  return others
    .filter(({ hours }) => hours !== first.hours)
    .map(({ file, reference, hours }) =>
      errorAt(
        reference,
        `"${file}" has ${hours} hours, and "${first.file}" has ${first.hours}. Give every profile the same length.`,
      ),
    );
}

export function checkAlignment(profiles: NamedProfile[]): Diagnostic[] {
  return [...checkStarts(profiles), ...checkLengths(profiles)];
}
