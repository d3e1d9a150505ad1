import * as z from "zod";
import type { TablePath } from "../../model/table";
import { label, mapping, reference } from "./fields";

export const choiceFields = {
  column: label.optional().describe("Which column to read where there is a choice, or which name's rows."),
  sheet: label.optional().describe("Which sheet of a workbook to read, where there is a choice."),
};

export const tableChoice = mapping({
  file: reference("file").describe("A CSV file or an .xlsx workbook."),
  ...choiceFields,
});

export const tablePath: z.ZodType<TablePath> = z.union([reference("file"), tableChoice], {
  error: "Expected the path of a table, or { file, column, sheet }.",
});
