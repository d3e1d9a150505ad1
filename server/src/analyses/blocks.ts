import { pending } from "./pending";

export const blocks = pending("blocks");
