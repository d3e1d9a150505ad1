// Arithmetic on hourly series. A study may read thousands, so these are plain loops.

function checksumOf(values: Float64Array): number {
  let checksum = 0;
  for (let i = 0; i < values.length; i++) checksum += values[i] * (i + 1);
  return checksum;
}

/** Gives back the first series that it was given with the same values, so that equal series share their memory. */
export function sharingEqual(): (series: Float64Array) => Float64Array {
  const byChecksum = new Map<number, Float64Array>();
  return (series) => {
    const checksum = checksumOf(series);
    const known = byChecksum.get(checksum);
    const bytes = ({ buffer, byteOffset, byteLength }: Float64Array): Buffer =>
      Buffer.from(buffer, byteOffset, byteLength);
    if (known && bytes(known).equals(bytes(series))) return known;
    byChecksum.set(checksum, series);
    return series;
  };
}

/** `values` as factors on `whole`. Where that is 0, so are they. */
export function factorsOn(values: Float64Array, whole: number): Float64Array {
  const factors = new Float64Array(values.length);
  if (whole) for (let i = 0; i < values.length; i++) factors[i] = values[i] / whole;
  return factors;
}

export function greatestOf(values: Float64Array): number {
  let greatest = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > greatest) greatest = values[i];
  return greatest;
}

/** Nor NaN. */
export function isNeverNegative(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!(values[i] >= 0)) return false;
  return true;
}

export function addScaled(totals: Float64Array, values: Float64Array, scale: number): void {
  for (let i = 0; i < totals.length; i++) totals[i] += values[i] * scale;
}
