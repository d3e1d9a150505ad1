// What the drawing of a section may ask of the page around it.
import type { NetworkOutline } from "../../server/src/model/report";
import type { DiagramFrame, Link } from "../../server/src/model/view";

/** What only the editor can do. An HTML report has none of it. */
export interface Services {
  reveal?: (link: Link) => void;
  solve?: (out: string[]) => Promise<DiagramFrame | undefined>;
}

export interface Context extends Services {
  network: NetworkOutline;
  outage: ChosenOutage;
  /** The section's own settings. Changes made to this object outlive a refresh. */
  remember<Settings extends object>(defaults: Settings): Settings;
}

/** The components out in the row chosen in a table, which the diagram then shows. */
export class ChosenOutage {
  out: string[] | undefined;
  private readonly listeners: (() => void)[] = [];

  choose(out: string[] | undefined): void {
    this.out = out;
    for (const listener of this.listeners) listener();
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }
}
