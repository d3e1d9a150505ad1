interface Branching<Value> {
  value?: Value;
  next?: Map<number, Branching<Value>>;
}

/** A map whose keys are sets of numbers, each given in rising order. It is a prefix tree. */
export class SetIndex<Value> {
  private readonly root: Branching<Value> = {};

  get(set: readonly number[]): Value | undefined {
    let node: Branching<Value> | undefined = this.root;
    for (let i = 0; node && i < set.length; i++) node = node.next?.get(set[i]);
    return node?.value;
  }

  set(set: readonly number[], value: Value): void {
    let node = this.root;
    for (const member of set) {
      node.next ??= new Map();
      const child = node.next.get(member) ?? {};
      node.next.set(member, child);
      node = child;
    }
    node.value = value;
  }

  /** The values of the set and of all its subsets. */
  within(set: readonly number[]): Value[] {
    const values: Value[] = [];
    const collect = ({ value, next }: Branching<Value>, from: number): void => {
      if (value !== undefined) values.push(value);
      for (let i = from; next && i < set.length; i++) {
        const child = next.get(set[i]);
        if (child) collect(child, i + 1);
      }
    };
    collect(this.root, 0);
    return values;
  }
}
