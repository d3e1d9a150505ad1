import { pending } from "./pending";

export const cutSets = pending("cut-sets");
