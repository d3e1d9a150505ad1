import { pending } from "./pending";

export const adequacy = pending("adequacy");
