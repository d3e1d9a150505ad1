import { LSPErrorCodes, ResponseError } from "vscode-languageserver";

/** Fails a request, with a message that the editor shows to the user. */
export function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}
