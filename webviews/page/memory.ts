/** Settings by name, such as a table's sort. They are plain data, which the editor keeps while a panel is hidden. */
export class Memory {
  private readonly settings: Map<string, object>;

  constructor(saved: [string, object][] = []) {
    this.settings = new Map(saved);
  }

  /** The same object for the same names, every time. */
  recall<Settings extends object>(names: string[], defaults: Settings): Settings {
    const key = JSON.stringify(names);
    if (!this.settings.has(key)) this.settings.set(key, defaults);
    return this.settings.get(key) as Settings;
  }

  save(): [string, object][] {
    return [...this.settings];
  }
}
