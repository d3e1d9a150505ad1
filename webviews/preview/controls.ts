// A slider for each input. They outlive redraws, so that a drag is never cut short.
import { tickStep } from "d3";
import type { PreviewChoice, PreviewVariable } from "../../server/src/model/rule-preview";
import { formatValue } from "../../server/src/views/figures";
import { add } from "../shared/dom";
import { addSlider } from "../shared/slider";

const STEPS = 200;

export class Controls {
  private readonly element: HTMLElement;
  private sliders = new Map<string, HTMLInputElement>();
  /** The names, ranges and units that the sliders were made for. */
  private madeFor = "";

  constructor(
    parent: HTMLElement,
    private choice: PreviewChoice,
    private readonly onChoice: (choice: PreviewChoice) => void,
  ) {
    this.element = add(parent, "div", "sliders");
  }

  /** Values go by way of their sliders, which round them to a step. */
  choose({ values = [], ...axes }: Partial<PreviewChoice>): void {
    this.choice = { ...this.choice, ...axes };
    for (const [name, value] of values) {
      const slider = this.sliders.get(name);
      if (!slider) continue;
      slider.valueAsNumber = value;
      slider.dispatchEvent(new Event("input"));
    }
    if (!values.length) this.onChoice(this.choice);
  }

  fit(inputs: readonly PreviewVariable[]): void {
    const wanted = JSON.stringify(inputs.map(({ name, range, unit }) => [name, range, unit]));
    if (wanted === this.madeFor) return;
    this.madeFor = wanted;
    this.element.replaceChildren();
    this.sliders = new Map(inputs.map((input) => [input.name, this.addSliderFor(input)]));
  }

  private addSliderFor({ name, unit, range: [min, max], value = min }: PreviewVariable): HTMLInputElement {
    return addSlider(this.element, {
      label: name,
      min,
      max,
      step: tickStep(min, max, STEPS),
      value,
      describe: (shown) => formatValue(shown, unit),
      onInput: (chosen) => {
        this.choice = { ...this.choice, values: [...new Map(this.choice.values).set(name, chosen)] };
        this.onChoice(this.choice);
      },
    });
  }
}
