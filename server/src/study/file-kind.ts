// What a file is, as far as its name tells.
export type FileKind = "study" | "case" | "rules";

export const isStructured = (file: string): boolean => /\.(ya?ml|json)$/i.test(file);

/** Undefined for YAML or JSON that is not named `*.study.*` or `*.case.*`. Any other name may be an imported case. */
export function kindOf(file: string): FileKind | undefined {
  if (isStructured(file)) return /\.(study|case)\.\w+$/i.exec(file)?.[1].toLowerCase() as FileKind | undefined;
  return /\.(fuzzy|fis|fcl)$/i.test(file) ? "rules" : "case";
}
