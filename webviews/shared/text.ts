// SVG does not lay out text, so charts measure their own.
let ruler: CanvasRenderingContext2D | null | undefined;

export function textWidth(text: string): number {
  if (ruler === undefined) {
    ruler = document.createElement("canvas").getContext("2d");
    if (ruler) ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  }
  return ruler?.measureText(text).width ?? 7 * text.length;
}

export function shorten(text: string, width: number): string {
  const full = textWidth(text);
  return full <= width ? text : `${text.slice(0, Math.floor((text.length * width) / full) - 2)}…`;
}
