// The option to leave the network out.
import * as z from "zod";
import { withoutNetwork, type System } from "../../engine/system/system";

export const networkField = z
  .boolean()
  .default(true)
  .describe("With `false`, generation is set against load and branches are ignored.");

export function inScope(system: System, { network }: { network: boolean }): System {
  return network ? system : withoutNetwork(system);
}
