// Cells and phrases that lead to a definition in the case.
import { DERATED } from "../../engine/system/system";
import { inTurn } from "../../model/sentence";
import type { Link, Sentence } from "../../model/view";

export const busLink = (id: string): Link[] => [{ kind: "bus", id }];

export const componentLinks = (ids: string[]): Link[] => ids.map((id) => ({ kind: "component", id }));

/** A derating has no definition of its own to link to. */
export const outageLink = (id: string): Link[] | string => (id.endsWith(DERATED) ? id : componentLinks([id]));

/** Such as "G1 with L2". */
export function nameOfSet({ members }: { members: string[] }): Sentence {
  return members.length ? inTurn(members.map(outageLink), " with ") : ["the intact system"];
}
