// The only module that knows the toolkit, which is no longer maintained.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeTextField,
  type Button,
  type Dropdown,
  type TextField,
} from "@vscode/webview-ui-toolkit";

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeDropdown(), vsCodeOption(), vsCodeTextField());

interface ButtonOptions {
  appearance?: "primary" | "secondary" | "icon";
  /** For screen readers, where the text says too little. */
  label?: string;
}

export function addButton(
  parent: Element,
  text: string,
  onClick: () => void,
  { appearance = "secondary", label }: ButtonOptions = {},
): HTMLElement {
  const button = document.createElement("vscode-button") as Button;
  if (label) button.setAttribute("aria-label", label);
  button.appearance = appearance;
  button.textContent = text;
  button.addEventListener("click", onClick);
  return parent.appendChild(button);
}

interface Field {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

export function addTextField(parent: Element, { label, value, onChange }: Field): HTMLElement {
  const field = document.createElement("vscode-text-field") as TextField;
  field.placeholder = label;
  field.value = value;
  field.addEventListener("input", () => onChange(field.value));
  parent.append(field);
  // Joining the page overwrites its label.
  field.setAttribute("aria-label", label);
  return field;
}

/** The first choice, whose value is empty, stands for all of the others. */
export function addDropdown(parent: Element, choices: string[], { label, value, onChange }: Field): HTMLElement {
  const dropdown = document.createElement("vscode-dropdown") as Dropdown;
  dropdown.setAttribute("aria-label", label);
  const values = ["", ...choices];
  for (const choice of values) {
    const option = dropdown.appendChild(document.createElement("vscode-option"));
    option.toggleAttribute("selected", choice === value);
    option.textContent = `${label}: ${choice || "all"}`;
  }
  dropdown.addEventListener("change", () => onChange(values[dropdown.selectedIndex]));
  return parent.appendChild(dropdown);
}
