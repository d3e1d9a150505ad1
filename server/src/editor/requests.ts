import { LSPErrorCodes, ResponseError, type CancellationToken, type Connection } from "vscode-languageserver";
import type { Answer, Params, Requests } from "./protocol";

/** Handles one of Gridrel's own requests, with the types that the protocol gives it. */
export function answer<Method extends keyof Requests>(
  connection: Connection,
  method: Method,
  handler: (params: Params<Method>, token: CancellationToken) => Answer<Method> | Promise<Answer<Method>>,
): void {
  connection.onRequest(method, handler);
}

/** Fails a request, with a message that the editor shows to the user. */
export function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}
