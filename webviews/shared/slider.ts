import { add } from "./dom";

interface Slider {
  label: string;
  min: number;
  max: number;
  step: number;
  value: number;
  /** The text beside the slider, which screen readers speak too. */
  describe: (value: number) => string;
  /** Also called once, with the first value. */
  onInput: (value: number) => void;
}

export function addSlider(parent: Element, slider: Slider): HTMLInputElement {
  const row = add(parent, "label", "slider");
  add(row, "span", "", slider.label);
  const input = add(row, "input");
  const output = add(row, "span");
  input.type = "range";
  input.ariaLabel = slider.label;
  for (const key of ["min", "max", "step", "value"] as const) input[key] = String(slider[key]);
  const update = (): void => {
    output.textContent = input.ariaValueText = slider.describe(input.valueAsNumber);
    slider.onInput(input.valueAsNumber);
  };
  input.addEventListener("input", update);
  update();
  return input;
}
