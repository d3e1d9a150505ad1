/** A map that forgets what has not been used for longest, half of its capacity at a time. */
export class BoundedCache<Key, Value> {
  private recent = new Map<Key, Value>();
  private older = new Map<Key, Value>();
  private used = 0;

  /** `bytesOf` is a rough size of an entry. */
  constructor(
    private readonly megabytes: number,
    private readonly bytesOf: (value: Value) => number,
  ) {}

  get(key: Key): Value | undefined {
    const value = this.recent.get(key);
    if (value !== undefined || !this.older.size) return value;
    const kept = this.older.get(key);
    return kept === undefined ? kept : this.set(key, kept);
  }

  set(key: Key, value: Value): Value {
    const bytes = this.bytesOf(value);
    if (this.used + bytes > this.megabytes * 2 ** 19) {
      this.older = this.recent;
      this.recent = new Map();
      this.used = 0;
    }
    this.used += bytes;
    this.recent.set(key, value);
    return value;
  }
}
