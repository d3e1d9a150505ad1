// What a PRAS file holds, as plain data.

/** A value for each time step, or one for all of them. */
export type Property = Float64Array | number;

export interface Group {
  /** The rows of `_core`, by field. */
  rows: Record<string, string>[];
  /** Each dataset, with a property for each row. */
  properties: Record<string, Property[]>;
}

export interface Contents {
  attributes: Record<string, string>;
  groups: Record<string, Group>;
}

/** Says what is wrong with a file, to follow its name. */
export class PrasFault extends Error {
  constructor(
    message: string,
    readonly remedy = "Copy it again, or save it again from PRAS.",
  ) {
    super(message);
  }
}
