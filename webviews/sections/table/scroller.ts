// A table body that holds only the rows in view, and moves an active row by keyboard.
import { add, onKeys } from "../../shared/dom";

/** The style sheet fixes rows at this height. */
const ROW_HEIGHT = 24;
const PAGE_ROWS = 12;
const SPARE_ROWS = 8;
/** A shorter table is drawn whole, so that the browser's own search finds all of it. */
const WHOLE_UP_TO = 100;

export interface Position {
  top: number;
  left: number;
}

export class Scroller {
  readonly box: HTMLElement;
  readonly table: HTMLTableElement;
  private readonly body: HTMLTableSectionElement;
  private readonly drawn = new Map<number, HTMLTableRowElement>();
  private count = 0;
  private active = 0;

  constructor(
    parent: HTMLElement,
    private readonly position: Position,
    private readonly drawRow: (element: HTMLTableRowElement, index: number) => void,
  ) {
    this.box = add(parent, "div", "scroller");
    this.table = add(this.box, "table");
    this.table.role = "grid";
    this.body = this.table.createTBody();
    this.box.addEventListener("scroll", () => {
      Object.assign(position, { top: this.box.scrollTop, left: this.box.scrollLeft });
      this.paint();
    });
    this.box.addEventListener("print", () => this.paint(true));
    onKeys(this.body, {
      ArrowUp: () => this.focusOn(this.active - 1),
      ArrowDown: () => this.focusOn(this.active + 1),
      PageUp: () => this.focusOn(this.active - PAGE_ROWS),
      PageDown: () => this.focusOn(this.active + PAGE_ROWS),
      Home: () => this.focusOn(0),
      End: () => this.focusOn(this.count - 1),
      Enter: () => (document.activeElement as HTMLElement).click(),
      " ": () => (document.activeElement as HTMLElement).click(),
    });
  }

  /** Draws the rows afresh, at the remembered position. */
  show(count: number): void {
    this.count = count;
    this.table.ariaRowCount = String(count + 1);
    this.drawn.clear();
    this.body.replaceChildren(document.createElement("tr"), document.createElement("tr"));
    for (const spacer of this.body.rows) spacer.ariaHidden = "true";
    this.position.top = Math.min(this.position.top, Math.max(count - PAGE_ROWS, 0) * ROW_HEIGHT);
    this.paint();
    this.box.scrollTo(this.position);
  }

  forEachDrawn(visit: (element: HTMLTableRowElement, index: number) => void): void {
    this.drawn.forEach(visit);
  }

  private focusOn(index: number): void {
    const target = Math.min(Math.max(index, 0), this.count - 1);
    const top = Math.min(Math.max(this.position.top, (target + 1 - PAGE_ROWS) * ROW_HEIGHT), target * ROW_HEIGHT);
    this.box.scrollTop = this.position.top = top;
    this.paint();
    this.drawn.get(target)?.focus({ preventScroll: true });
    this.drawn.get(target)?.cells[0].scrollIntoView({ block: "nearest" });
  }

  private paint(whole = this.count <= WHOLE_UP_TO): void {
    const top = Math.floor(this.position.top / ROW_HEIGHT);
    const first = whole ? 0 : Math.max(top - SPARE_ROWS, 0);
    const end = whole ? this.count : Math.min(top + PAGE_ROWS + SPARE_ROWS, this.count);
    for (const [index, element] of this.drawn) {
      if (index >= first && index < end) continue;
      element.remove();
      this.drawn.delete(index);
    }
    const [above, below] = [this.body.rows[0], this.body.rows[this.body.rows.length - 1]];
    above.style.height = `${first * ROW_HEIGHT}px`;
    below.style.height = `${(this.count - end) * ROW_HEIGHT}px`;
    let previous = above;
    for (let index = first; index < end; index++) previous = this.drawn.get(index) ?? this.insert(index, previous);
    this.activate(this.drawn.has(this.active) ? this.active : top);
    this.holdWidths();
  }

  private insert(index: number, previous: HTMLElement): HTMLTableRowElement {
    const element = document.createElement("tr");
    element.ariaRowIndex = String(index + 2);
    element.addEventListener("focus", () => this.activate(index));
    this.drawRow(element, index);
    this.drawn.set(index, element);
    previous.after(element);
    return element;
  }

  /** Tab stops only at the active row and its links. */
  private activate(active: number): void {
    this.active = active;
    for (const [index, element] of this.drawn) {
      for (const stop of [element, ...element.querySelectorAll("a")]) stop.tabIndex = index === active ? 0 : -1;
    }
  }

  /** Columns may grow but not shrink, or they would shake as rows come and go. */
  private holdWidths(): void {
    const headings = [...this.table.querySelectorAll("th")];
    const widths = headings.map((heading) => heading.getBoundingClientRect().width);
    headings.forEach((heading, i) => (heading.style.minWidth = `${widths[i]}px`));
  }
}
