// A sheet's cells, as the text that CSV would hold (ECMA-376, part 1, sections 18.3 and 18.8).
import { damaged, MAX_UNPACKED_MB, tooLarge, type Archive, type Attributes, type Visitor } from "./archive";

/** A workbook stores dates and percentages as plain numbers. Only a cell's format tells them apart. */
type Format = "number" | "percent" | "date";

/** What the sheets of a workbook share. */
export interface Shared {
  strings: string[];
  /** By the number of a cell's style. */
  formats: Format[];
  /** The day number of 1 January 1970. */
  epoch: number;
}

const MAX_ROWS = 2 ** 20;
/** Empty cells and repeated strings take no room in the archive, but do in the text. */
const MAX_CHARACTERS = (MAX_UNPACKED_MB * 2 ** 20) / 4;
const SECONDS_PER_DAY = 86_400;
/** 31 December 9999. */
const LAST_DAY = 2_958_465;
/** Most cells are like this, and need not be worked out. */
const PLAIN = /^[-+]?\d+(?:\.\d+)?$/;

function formatOf(id: number, code?: string): Format {
  if (code === undefined) {
    const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
    return isDate ? "date" : id === 9 || id === 10 ? "percent" : "number";
  }
  // Without its literal text, colours and locale.
  const symbols = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard/gi, "");
  return symbols.includes("%") ? "percent" : /[dmyhs]/i.test(symbols) ? "date" : "number";
}

export function readFormats(archive: Archive, part: string): Format[] {
  const codes = new Map<string | undefined, string | undefined>();
  const formats: Format[] = [];
  let list = "";
  archive.visit(part, {
    open(name, attributes) {
      if (["numFmts", "cellXfs", "cellStyleXfs", "dxfs"].includes(name)) list = name;
      if (name !== "numFmt" && name !== "xf") return;
      const { numFmtId, formatCode } = attributes();
      if (list === "numFmts") codes.set(numFmtId, formatCode);
      if (list === "cellXfs") formats.push(formatOf(Number(numFmtId), codes.get(numFmtId)));
    },
  });
  return formats;
}

/** Hands on the text of each `element`, without its formula or the pronunciation of Japanese words. */
function textsOf(element: string, take: (text: string) => void): Required<Visitor> {
  let [text, isValue, isPronunciation] = ["", false, false];
  return {
    open(name) {
      if (name === element) text = "";
      if (name === "rPh") isPronunciation = true;
      isValue = (name === "v" || name === "t") && !isPronunciation;
    },
    text(more) {
      if (isValue) text += more;
    },
    close(name) {
      isValue = false;
      if (name === "rPh") isPronunciation = false;
      if (name === element) take(text);
    },
  };
}

/** On one line, so that a line of the text is a row of the sheet. */
function quote(text: string): string {
  const plain = text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return plain && `"${plain.replace(/\p{Cc}+/gu, " ").replaceAll('"', '""')}"`;
}

export function readStrings(archive: Archive, part: string): string[] {
  const strings: string[] = [];
  archive.visit(
    part,
    textsOf("si", (text) => strings.push(quote(text))),
  );
  return strings;
}

function dateText(days: number, epoch: number): string {
  const seconds = Math.round(days * SECONDS_PER_DAY);
  if (seconds === SECONDS_PER_DAY) return "24:00";
  const stamp = new Date((seconds - epoch * SECONDS_PER_DAY) * 1000).toISOString();
  const [date, time] = [stamp.slice(0, 10), stamp.slice(11, 19).replace(/:00$/, "")];
  return seconds < SECONDS_PER_DAY ? time : `${date} ${time}`;
}

/** A fourth decimal keeps 1.234 from being taken for thousands, beside text that has decimal commas. */
const padded = (digits: string): string => (digits[digits.length - 4] === "." ? `${digits}0` : digits);

function numberText(written: string, format: Format | undefined, epoch: number): string {
  if (format !== "date" && format !== "percent" && PLAIN.test(written)) return padded(written);
  const value = Number(written);
  if (!Number.isFinite(value)) return quote(written);
  if (format === "date" && value >= 0 && value < LAST_DAY) return dateText(value, epoch);
  const text = format === "percent" ? String(Number((100 * value).toPrecision(15))) : written.trim();
  return (PLAIN.test(text) ? padded(text) : text) + (format === "percent" ? "%" : "");
}

function cellText(written: string, { t: type = "n", s: style }: Attributes, shared: Shared): string {
  if (!written.trim()) return "";
  if (type === "n") return numberText(written, shared.formats[Number(style ?? 0)], shared.epoch);
  if (type === "b") return written === "1" ? "TRUE" : "FALSE";
  const text = type === "s" ? (shared.strings[Number(written)] as string | undefined) : quote(written);
  if (text === undefined) throw damaged();
  return text;
}

/** From 0, for a cell's address such as `AB12`. */
function columnOf(address: string): number {
  let column = 0;
  for (let i = 0; i < 3 && address[i] >= "A"; i++) column = 26 * column + address.charCodeAt(i) - 64;
  return column - 1;
}

export function readCells(archive: Archive, part: string, shared: Shared): { text: string; hasNumbers: boolean } {
  const lines: string[] = [];
  let cells: string[] = [];
  let cell: Attributes = {};
  let [row, column, characters, hasNumbers] = [-1, -1, 0, false];
  const values = textsOf("c", (written) => {
    const text = cellText(written, cell, shared);
    if (!text) return;
    characters += text.length + Math.max(column + 1 - cells.length, 0);
    if (characters > MAX_CHARACTERS) throw tooLarge();
    hasNumbers ||= /^"?-?[\d.,]+%?"?$/.test(text);
    cells[column] = text;
  });
  archive.visit(part, {
    text: values.text,
    open(name, attributes) {
      values.open(name, attributes);
      if (name === "c") {
        cell = attributes();
        column = cell.r ? columnOf(cell.r) : column + 1;
      } else if (name === "row") {
        [row, column, cells] = [Number(attributes().r ?? row + 2) - 1, -1, []];
        if (!(Number.isInteger(row) && row >= lines.length && row < MAX_ROWS)) throw damaged();
      }
    },
    close(name) {
      values.close(name);
      if (name === "row" && cells.length) lines[row] = cells.join();
    },
  });
  return { text: lines.join("\n"), hasNumbers };
}
