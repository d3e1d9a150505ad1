import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

/** Fills a webview with a page that may run one bundle from `dist`, and load nothing else. */
export function loadPage(webview: vscode.Webview, extensionUri: vscode.Uri, bundle: string): void {
  const dist = vscode.Uri.joinPath(extensionUri, "dist");
  const nonce = randomBytes(16).toString("base64");
  const policy = `default-src 'none'; img-src data:; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  webview.options = { enableScripts: true, localResourceRoots: [dist] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta property="csp-nonce" content="${nonce}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Gridrel</title>
  </head>
  <body>
    <script nonce="${nonce}" src="${webview.asWebviewUri(vscode.Uri.joinPath(dist, bundle)).toString()}"></script>
  </body>
</html>`;
}
