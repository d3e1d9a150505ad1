import { basename } from "node:path";
import { isWorkbook, readSheet, WorkbookFault } from "../formats/workbook";
import { Unreadable, type Sources } from "./sources";

/** A CSV file's text, or a workbook's sheet as such text. Call it only where `Sources.text` may be called. */
export function tableText(file: string, sources: Sources, sheet?: string): { text: string; sheet?: string } {
  const refuse = (fault: string): Error => new Unreadable(`"${basename(file)}" ${fault}`);
  if (/\.(xls|xlsb|ods|numbers)$/i.test(file) && Buffer.from(sources.content(file)).includes(0)) {
    throw refuse("is a kind of workbook that is not read. Save it as .xlsx or as CSV.");
  }
  if (!isWorkbook(file)) {
    if (sheet !== undefined) throw refuse('is not an .xlsx workbook, so it has no sheets. Remove "sheet".');
    return { text: sources.text(file) };
  }
  const content = sources.content(file);
  if (typeof content === "string") throw refuse("is open as text in the editor. Close it.");
  try {
    return readSheet(content, sheet);
  } catch (error) {
    throw error instanceof WorkbookFault ? refuse(error.message) : error;
  }
}
