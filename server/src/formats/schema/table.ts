import * as z from "zod";
import type { TablePath } from "../../model/table";
import { label, mapping, reference } from "./fields";

const file = reference("file").describe("A CSV file or an .xlsx workbook.");

export const choiceFields = {
  column: label.optional().describe("Which column to read where there is a choice, or which name's rows."),
  sheet: label.optional().describe("Which sheet of a workbook to read, where there is a choice."),
};

export const tablePath: z.ZodType<TablePath> = z.union([reference("file"), mapping({ file, ...choiceFields })], {
  error: "Expected the path of a table, or { file, column, sheet }.",
});

/** For a table whose columns leave no choice. */
export const sheetChoice = mapping({ file, sheet: choiceFields.sheet });

export const sheetPath: z.ZodType<TablePath> = z.union([reference("file"), sheetChoice], {
  error: "Expected the path of a table, or { file, sheet }.",
});
