import * as z from "zod";
import { StudyError } from "../model/diagnostic";
import type { Analysis } from "./analysis";

/** Holds the place of a type that is not built yet, and says so when it is run. */
export function pending(type: string): Analysis {
  return {
    schema: z.looseObject({ type: z.literal(type) }),
    snippet: `type: ${type}`,
    needsCase: false,
    run: () => Promise.reject(new StudyError(`The analysis "${type}" is not built yet.`)),
    view: () => ({ headline: [], sections: [] }),
  };
}
