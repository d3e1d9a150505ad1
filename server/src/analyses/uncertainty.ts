import { pending } from "./pending";

export const uncertainty = pending("uncertainty");
