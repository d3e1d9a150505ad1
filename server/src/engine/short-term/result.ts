/** How many times wider than the tolerance the range of the interruptions may be. */
export const FREQUENCY_ROOM = 2.5;
