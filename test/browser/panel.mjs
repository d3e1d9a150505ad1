// The built results panel in Chromium, with a stand-in for the editor around it.
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";

const VARIABLES = [
  "editor-foreground editor-background focusBorder textLink-foreground",
  "charts-blue charts-yellow charts-green charts-purple charts-red",
  "foreground input-foreground input-background input-placeholderForeground dropdown-background dropdown-border",
  "button-foreground button-background button-secondaryForeground button-secondaryBackground contrastBorder",
];

export const THEMES = {
  light: [
    "#3b3b3b #ffffff #005fb8 #005fb8",
    "#1a85ff #bf8803 #388a34 #652d90 #e51400",
    "#3b3b3b #3b3b3b #ffffff #767676 #ffffff #cecece",
    "#ffffff #005fb8 #3b3b3b #e5e5e5 initial",
  ],
  dark: [
    "#cccccc #1f1f1f #0078d4 #4daafc",
    "#3794ff #cca700 #89d185 #b180d7 #f14c4c",
    "#cccccc #cccccc #313131 #989898 #313131 #3c3c3c",
    "#ffffff #0078d4 #cccccc #313131 initial",
  ],
  "high-contrast": [
    "#ffffff #000000 #f38518 #21a6ff",
    "#3794ff #ffd370 #89d185 #b180d7 #f48771",
    "#ffffff #ffffff #000000 #b3b3b3 #000000 #6fc3df",
    "#ffffff initial #ffffff initial #6fc3df",
  ],
};

export function launch() {
  const offline = ["--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"];
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args: offline });
}

/** Gathers uncaught errors, and what the content security policy refuses. */
export function faultsOf(page) {
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  return faults;
}

export async function openPanel(browser, { theme = "light", state, width = 1240 } = {}) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const faults = faultsOf(page);
  const colours = THEMES[theme].join(" ").split(" ");
  const variables = VARIABLES.flatMap((line) => line.split(" ")).map((name, i) => `--vscode-${name}: ${colours[i]};`);
  await page.setContent(`<!doctype html>
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-n'; style-src 'nonce-n'">
    <meta property="csp-nonce" content="n">
    <style nonce="n">
      :root { --vscode-font-family: sans-serif; --vscode-font-size: 13px; ${variables.join("")} }
      body { margin: 0; padding: 0 20px }
    </style>
    <body data-vscode-theme-kind="vscode-${theme}">
    <script nonce="n">
      window.sent = [];
      window.saved = ${JSON.stringify(state)};
      window.acquireVsCodeApi = () => ({
        postMessage: (message) => sent.push(message),
        getState: () => saved,
        setState: (state) => (saved = state),
      });
    </script>
    <script nonce="n">${readFileSync(new URL("../../dist/results.js", import.meta.url), "utf8")}</script>`);
  const post = (message) =>
    page.evaluate(
      (json) => dispatchEvent(new MessageEvent("message", { data: JSON.parse(json) })),
      JSON.stringify(message),
    );
  return {
    page,
    faults,
    post,
    show: (report, rest) => post({ type: "show", stale: false, report, ...rest }),
    lastSent: () => page.evaluate(() => window.sent.at(-1)),
  };
}
