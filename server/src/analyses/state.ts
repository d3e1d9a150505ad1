import { pending } from "./pending";

export const state = pending("state");
