import { pending } from "./pending";

export const shortTerm = pending("short-term");
