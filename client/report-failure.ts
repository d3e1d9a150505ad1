import * as vscode from "vscode";

/** A notification would turn `[text](command:...)` in a name from a file into a link. */
export function asText(message: string): string {
  return message.replaceAll("](", "] (");
}

/** Shows why something that the user asked for failed, in its own words and without a stack trace. */
export async function reportingFailure(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    void vscode.window.showErrorMessage(asText(error instanceof Error ? error.message : String(error)));
  }
}
