// Searches along one axis, to about the precision of a double.
const STEPS = 60;

/** The place where `holds` stops being true, between a point where it is and one where it is not. */
export function edgeOf(holds: (x: number) => boolean, inside: number, outside: number): number {
  for (let step = 0; step < STEPS; step++) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The top of a curve that has only one between `left` and `right`. */
export function summit(curve: (x: number) => number, left: number, right: number): number {
  for (let step = 0; step < STEPS; step++) {
    const third = (right - left) / 3;
    if (curve(left + third) < curve(right - third)) left += third;
    else right -= third;
  }
  return (left + right) / 2;
}
