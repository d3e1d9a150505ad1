// A program that takes a PRAS file on its input, and gives its contents on its output. Only it loads HDF5.
import { buffer } from "node:stream/consumers";
import { serialize } from "node:v8";
import { Dataset, File, Group as Hdf5Group, ready } from "h5wasm";
import { PrasFault, type Contents, type Group, type Property } from "../formats/pras/contents";

/** A dataset is read so many values at a time, since most of it is constant and need not be kept. */
const BLOCK = 2 ** 22;

function propertiesOf(dataset: Dataset, steps: number, count: number): Property[] {
  const shape = dataset.shape ?? [];
  if (shape.join() !== `${steps},${count}`) {
    throw new PrasFault(
      `has ${shape.join(" by ")} values in ${dataset.path}, where ${steps} steps by ${count} are due.`,
    );
  }
  const properties: Property[] = [];
  const rows = Math.ceil(BLOCK / count);
  for (let first = 0; count && first < steps; first += rows) {
    const block = dataset.slice([[first, Math.min(first + rows, steps)]]) as ArrayLike<number | bigint>;
    for (let at = 0, step = first; at < block.length; step++) {
      for (let i = 0; i < count; i++) {
        const value = Number(block[at++]);
        const known = (properties[i] ??= value);
        if (typeof known !== "number") known[step] = value;
        else if (known !== value) properties[i] = new Float64Array(steps).fill(known).fill(value, step, step + 1);
      }
    }
  }
  return properties;
}

function groupOf(group: Hdf5Group, steps: number): Group {
  const core = group.get("_core");
  if (!(core instanceof Dataset)) return { rows: [], properties: {} };
  const fields = core.metadata.compound_type?.members.map(({ name }) => name) ?? [];
  const rows = (core.value as string[][]).map((row) =>
    Object.fromEntries(fields.map((name, i) => [name, String(row[i])])),
  );
  const properties = group.keys().flatMap((name) => {
    const dataset = group.get(name);
    return name !== "_core" && dataset instanceof Dataset
      ? [[name, propertiesOf(dataset, steps, rows.length)] as const]
      : [];
  });
  return { rows, properties: Object.fromEntries(properties) };
}

async function read(): Promise<Contents> {
  const hdf5 = await ready;
  hdf5.activate_throwing_error_handler();
  hdf5.FS.writeFile("system", await buffer(process.stdin));
  const file = new File("system", "r");
  const attributes = Object.fromEntries(
    Object.entries<{ value: unknown }>(file.attrs).map(([name, { value }]) => [name, String(value)]),
  );
  const steps = Number(attributes.timestep_count);
  if (!(steps > 0)) throw new PrasFault('is HDF5, but has no "timestep_count", so it is not a PRAS system.');
  const groups = file.keys().flatMap((name) => {
    const group = file.get(name);
    return group instanceof Hdf5Group ? [[name, groupOf(group, steps)] as const] : [];
  });
  return { attributes, groups: Object.fromEntries(groups) };
}

void read()
  .catch((error: unknown) => (error instanceof PrasFault ? error.message : "is damaged or cut short."))
  .then((answer) => process.stdout.write(serialize(answer)));
