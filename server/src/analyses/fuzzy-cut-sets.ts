import { pending } from "./pending";

export const fuzzyCutSets = pending("fuzzy-cut-sets");
