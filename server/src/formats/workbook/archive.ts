// The zip archive of XML parts that a workbook is (ECMA-376, part 2).
/* eslint-disable @typescript-eslint/no-require-imports -- A study loads synchronously, and few need these libraries. */
import type AdmZip from "adm-zip";

export const MAX_UNPACKED_MB = 250;

/** Its message follows the workbook's name. */
export class WorkbookFault extends Error {}

export const damaged = (): Error =>
  new WorkbookFault("is damaged, or is not an .xlsx workbook. Open it in a spreadsheet, and save it again as .xlsx.");

export const tooLarge = (): Error =>
  new WorkbookFault(`unpacks to more than the limit of ${MAX_UNPACKED_MB} MB. Save the one sheet that you need.`);

export type Attributes = Partial<Record<string, string>>;

/** Elements go by their names without a prefix. */
export interface Visitor {
  open?: (name: string, attributes: () => Attributes) => void;
  text?: (text: string) => void;
  close?: (name: string) => void;
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

function unlessDamaged<T>(unpack: () => T): T {
  try {
    return unpack();
  } catch {
    throw damaged();
  }
}

export class Archive {
  private readonly parts: Map<string, AdmZip.IZipEntry>;

  /** A part is never unpacked beyond the size that it declares, so the limit is checked before any work is done. */
  constructor(bytes: Uint8Array) {
    const Zip = require("adm-zip") as typeof AdmZip;
    const entries = unlessDamaged(() => new Zip(Buffer.from(bytes)).getEntries()).filter(({ header }) => header.size);
    if (entries.reduce((total, { header }) => total + header.size, 0) > MAX_UNPACKED_MB * 2 ** 20) throw tooLarge();
    this.parts = new Map(entries.map((entry) => [entry.entryName.replaceAll("\\", "/").toLowerCase(), entry]));
  }

  visit(part: string, { open, text, close }: Visitor): void {
    const entry = this.parts.get(part.toLowerCase());
    if (!entry) throw damaged();
    const { Parser } = require("saxen") as typeof import("saxen");
    const parser = new Parser();
    parser.on("openTag", (name, attributes, decode) =>
      open?.(localName(name), () => {
        const found = attributes();
        for (const key in found) if (found[key].includes("&")) found[key] = decode(found[key]);
        return found;
      }),
    );
    parser.on("text", (written, decode) => text?.(decode(written)));
    parser.on("cdata", (written) => text?.(written));
    parser.on("closeTag", (name) => close?.(localName(name)));
    parser.on("error", () => {
      throw damaged();
    });
    parser.parse(unlessDamaged(() => new TextDecoder().decode(entry.getData())));
  }

  /** The attributes of each element of this name. */
  elements(part: string, wanted: string): Attributes[] {
    const found: Attributes[] = [];
    this.visit(part, { open: (name, attributes) => name === wanted && found.push(attributes()) });
    return found;
  }
}
