// A sheet of an .xlsx workbook, as the text of a CSV table with a line for each of its rows.
import { posix } from "node:path";
import { SERIAL_OF_1970 } from "./csv/stamps";
import { unknown } from "./nearest";
import { quoted } from "./places";
import { Archive, damaged, WorkbookFault } from "./workbook/archive";
import { readCells, readFormats, readStrings, type Shared } from "./workbook/cells";

export { WorkbookFault };

/** The day number of 1 January 1970, in a workbook that counts from 1900 and in one that counts from 1904. */
const EPOCHS = { 1900: SERIAL_OF_1970, 1904: 24_107 };
/** The first two bytes of an .xls file, and of an encrypted workbook. */
const COMPOUND_FILE = [0xd0, 0xcf];

interface Link {
  id?: string;
  /** Such as `worksheet` or `styles`. */
  type: string;
  part: string;
}

interface Sheet {
  name: string;
  part: string;
  isHidden: boolean;
}

export function isWorkbook(file: string): boolean {
  return /\.xls[xm]$/i.test(file);
}

function linksOf(archive: Archive, part: string): Link[] {
  const { dir, base } = posix.parse(part);
  return archive.elements(posix.join(dir, "_rels", `${base}.rels`), "Relationship").map((link) => ({
    id: link.Id,
    type: posix.basename(link.Type ?? ""),
    part: posix.resolve("/", dir, link.Target ?? "").slice(1),
  }));
}

function contentsOf(archive: Archive): { sheets: Sheet[]; shared: Shared } {
  const book = linksOf(archive, "").find(({ type }) => type === "officeDocument")?.part;
  if (!book) throw damaged();
  const links = linksOf(archive, book);
  const parts = new Map(links.filter(({ type }) => type === "worksheet").map(({ id, part }) => [id, part]));
  const sheets = archive.elements(book, "sheet").flatMap(({ name = "", state = "visible", ...others }) => {
    const id = Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1];
    const part = parts.get(id);
    parts.delete(id);
    return part ? [{ name, part, isHidden: state !== "visible" }] : [];
  });
  if (!sheets.length || new Set(sheets.map(({ part }) => part)).size < sheets.length) throw damaged();
  const [strings, styles] = ["sharedStrings", "styles"].map((wanted) => links.find(({ type }) => type === wanted));
  const from1904 = archive.elements(book, "workbookPr").some(({ date1904 }) => date1904 === "1" || date1904 === "true");
  const shared = {
    strings: strings ? readStrings(archive, strings.part) : [],
    formats: styles ? readFormats(archive, styles.part) : [],
    epoch: EPOCHS[from1904 ? 1904 : 1900],
  };
  return { sheets, shared };
}

/** The sheet that is `wanted`, or else the only one in sight that holds numbers. Throws a `WorkbookFault`. */
export function readSheet(bytes: Uint8Array, wanted?: string): { sheet: string; text: string } {
  if (COMPOUND_FILE.every((byte, i) => bytes[i] === byte)) {
    throw new WorkbookFault("has a password, or is in the older .xls format. Save it as .xlsx, without a password.");
  }
  const archive = new Archive(bytes);
  const { sheets, shared } = contentsOf(archive);
  if (wanted !== undefined) {
    const sheet = sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
    if (sheet) return { sheet: sheet.name, text: readCells(archive, sheet.part, shared).text };
    const names = sheets.map(({ name }) => name);
    throw new WorkbookFault(`has no such sheet. ${unknown("sheet", wanted, names).message}`);
  }
  const found: { sheet: string; text: string }[] = [];
  for (const { name, part } of sheets.filter(({ isHidden }) => !isHidden)) {
    const { text, hasNumbers } = readCells(archive, part, shared);
    if (hasNumbers || sheets.length === 1) found.push({ sheet: name, text: found.length ? "" : text });
  }
  if (found.length === 1) return found[0];
  if (!found.length) throw new WorkbookFault("has no sheet of numbers. Fill one in, or name another file.");
  const names = found.map(({ sheet }) => quoted(sheet));
  throw new WorkbookFault(`has the sheets ${names.join(", ")}. Choose one, as in sheet: ${names[0]}.`);
}
