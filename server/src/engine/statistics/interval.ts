/** Standard errors in the half-width of a 95 % interval. */
export const Z_95 = 1.959964;
