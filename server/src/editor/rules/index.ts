// The language features of .fuzzy files. Each is a pure function of the text, which may have faults.
export { ruleCompletion } from "./completion";
export { ruleFormatting } from "./formatting";
export { ruleHover } from "./hover";
export { ruleDefinition } from "./names";
