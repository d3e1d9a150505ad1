import { pending } from "./pending";

export const decision = pending("decision");
