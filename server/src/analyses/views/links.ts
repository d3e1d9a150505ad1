// Cells that lead to a definition in the case.
import { DERATED } from "../../engine/system/system";
import type { Link } from "../../model/view";

export const busLink = (id: string): Link[] => [{ kind: "bus", id }];

/** A derating has no definition of its own to link to. */
export const outageLink = (id: string): Link[] | string => (id.endsWith(DERATED) ? id : [{ kind: "component", id }]);
