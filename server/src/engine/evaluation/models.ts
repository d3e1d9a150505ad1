import type { Network } from "../system/network";
import { ac } from "./ac/ac";
import { copperPlate } from "./copper-plate/copper-plate";
import { dc } from "./dc/dc";
import type { NetworkModel, Properties } from "./evaluator";

/** By name, since a network must be plain data to reach a worker thread. */
export const MODELS: Record<string, NetworkModel> = { "copper-plate": copperPlate, dc, ac };

/** Finding them takes a pass over the network, and every estimate asks. */
const knownProperties = new WeakMap<Network, Properties>();

export function propertiesOf(network: Network): Properties {
  const properties = knownProperties.get(network) ?? MODELS[network.model].properties(network);
  knownProperties.set(network, properties);
  return properties;
}

/** Roughly the microseconds that a drawn state takes. */
export function costOf(network: Network): number {
  return MODELS[network.model].cost(network);
}

/** Brief enough to stop after, even where states take a hundred times as long as usual. */
const CHUNK_MICROSECONDS = 4000;

export function statesPerChunk(network: Network): number {
  return Math.ceil(CHUNK_MICROSECONDS / costOf(network));
}
