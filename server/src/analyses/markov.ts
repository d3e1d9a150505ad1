import { pending } from "./pending";

export const markov = pending("markov");
