export const EXIT = { success: 0, fault: 1, usage: 2, targetMissed: 3, interrupted: 130 } as const;

/** Ends a command with a message that says what to do. A fault that has a place in a file is a diagnostic instead. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.fault,
  ) {
    super(message);
  }
}
