import { add, onKeys } from "../shared/dom";

export function drawTabs(list: HTMLElement, names: string[], chosen: string, onChoose: (name: string) => void): void {
  const hadFocus = list.contains(document.activeElement);
  list.replaceChildren();
  names.forEach((name, i) => {
    const tab = add(list, "button", "", name);
    const go = (index: number): void => onChoose(names[(index + names.length) % names.length]);
    tab.role = "tab";
    tab.ariaSelected = String(name === chosen);
    tab.tabIndex = name === chosen ? 0 : -1;
    tab.addEventListener("click", () => go(i));
    onKeys(tab, { ArrowLeft: () => go(i - 1), ArrowRight: () => go(i + 1), Home: () => go(0), End: () => go(-1) });
    if (hadFocus && name === chosen) tab.focus();
  });
}
