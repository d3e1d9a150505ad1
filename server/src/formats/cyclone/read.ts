import type { CycloneTrack } from "../../model/cyclone";
import { startOf, type Parsed } from "../../model/diagnostic";
import { Fault, reporting } from "../places";
import { isAtcf, readAtcf } from "./atcf";
import { linesOf } from "./fields";
import { isHurdatHeader, readHurdat } from "./hurdat";

/** Every best track and official forecast in an ATCF deck or a HURDAT2 archive, told apart by their first line. */
export function readCyclones(file: string, text: string): Parsed<CycloneTrack[]> {
  return reporting(() => {
    const [first] = linesOf(file, text);
    const read = first && (isHurdatHeader(first) ? readHurdat : isAtcf(first) && readAtcf);
    if (read) return { value: read(linesOf(file, text)), diagnostics: [] };
    throw new Fault(
      first?.location(0) ?? startOf(file),
      'This is neither an ATCF deck, whose lines start like "AL, 09, 2008091306,", nor a HURDAT2 archive, which starts like "AL092021, IDA, 40,". Use the file as it was published.',
    );
  });
}
