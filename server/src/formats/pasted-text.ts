// What comes along when YAML or JSON is pasted from a page. It becomes spaces, so every offset stays as it is.
const blank = (part: string): string => part.replace(/./g, " ");

export function withoutFence(text: string): string {
  return /^\s*```/.test(text) ? text.replace(/^```\w*[ \t]*$/gm, blank) : text;
}

/** Without the // and block comments of JSON. A string may be megabytes long, so no pattern matches a whole one. */
export function withoutComments(text: string): string {
  if (!/\/[/*]/.test(text)) return text;
  const marks = /\\.|["\n]|\/[/*]/g;
  let [bare, isInString] = ["", false];
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if (mark[0] === '"') isInString = !isInString;
    else if (mark[0] === "\n") isInString = false;
    else if (!isInString && mark[0].startsWith("/")) {
      const closer = mark[0] === "//" ? "\n" : "*/";
      const found = text.indexOf(closer, marks.lastIndex);
      if (found < 0 && closer === "*/") break;
      marks.lastIndex = found < 0 ? text.length : found + closer.length;
      bare += text.slice(bare.length, mark.index) + blank(text.slice(mark.index, marks.lastIndex));
    }
  }
  return bare + text.slice(bare.length);
}
