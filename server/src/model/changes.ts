import type { Branch, Bus, Case, Generator, Store } from "./case";

/** What a study or an investment does to a case. */
export interface Changes {
  add: Required<Omit<Case, "name">>;
  /** The ids of components. */
  remove: string[];
  /** New values, by the id of a component. */
  set: Record<string, Partial<Omit<Generator & Store & Branch, "id">>>;
  setBuses: Record<string, Partial<Omit<Bus, "id">>>;
}

export const NO_CHANGES: Changes = {
  add: { buses: [], generators: [], storage: [], branches: [] },
  remove: [],
  set: {},
  setBuses: {},
};
