import { pending } from "./pending";

export const fuzzyAdequacy = pending("fuzzy-adequacy");
