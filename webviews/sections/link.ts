import type { Link } from "../../server/src/model/view";
import { add } from "../shared/dom";

/** An id that leads to its definition. */
export function addLink(parent: HTMLElement, link: Link, reveal: (link: Link) => void): HTMLElement {
  const anchor = add(parent, "a", "", link.id);
  anchor.role = "link";
  anchor.title = `Go to the definition of ${link.id}`;
  anchor.addEventListener("click", (event) => {
    event.stopPropagation();
    reveal(link);
  });
  return anchor;
}
