// The line from a webview to the extension.
export interface Editor<Outgoing, State = unknown> {
  postMessage(message: Outgoing): void;
  /** State outlives the page while its panel is hidden. */
  getState(): State | undefined;
  setState(state: State): void;
}

declare function acquireVsCodeApi<Outgoing, State>(): Editor<Outgoing, State>;

export function connect<Outgoing, Incoming, State = unknown>(
  onMessage: (message: Incoming) => void,
): Editor<Outgoing, State> {
  window.addEventListener("message", (event: MessageEvent<Incoming>) => onMessage(event.data));
  return acquireVsCodeApi<Outgoing, State>();
}
