import * as vscode from "vscode";

/** Shows why something that the user asked for failed, in its own words and without a stack trace. */
export async function reportingFailure(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    // A notification would turn `[text](command:...)` in a name from a file into a link.
    void vscode.window.showErrorMessage(message.replaceAll("](", "] ("));
  }
}
