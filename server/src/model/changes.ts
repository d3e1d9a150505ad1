import type { Branch, Bus, Case, Generator } from "./case";

/** What a study or an investment does to a case. */
export interface Changes {
  add: Pick<Case, "buses" | "generators" | "branches">;
  /** The ids of generators and branches. */
  remove: string[];
  /** New values, by the id of a generator or a branch. */
  set: Record<string, Partial<Omit<Generator & Branch, "id">>>;
  setBuses: Record<string, Partial<Omit<Bus, "id">>>;
}

export const NO_CHANGES: Changes = {
  add: { buses: [], generators: [], branches: [] },
  remove: [],
  set: {},
  setBuses: {},
};
