// Takes the README's picture. Run `npm run package` first.
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { hoverOn, lens } from "./gestures.mjs";
import { openEditor, openFile, runCommand, webview } from "./host.mjs";

const scratch = mkdtempSync(path.join(tmpdir(), "gridrel-"));
const folder = path.join(scratch, "rts79");
for (const name of ["rts79.study.yaml", "rts79.case.yaml"])
  cpSync(path.join("examples", name), path.join(folder, name));

const { page, close } = await openEditor({ vsix: "gridrel.vsix", folder });
try {
  await page.setViewportSize({ width: 1500, height: 940 });
  await runCommand(page, "View: Toggle Primary Side Bar Visibility");
  await openFile(page, "rts79.study.yaml");
  await runCommand(page, "Gridrel: Show Results");
  await lens(page, /cut sets/i).waitFor();
  await webview(page).getByText("LOLP").first().waitFor();

  await runCommand(page, "View: New Editor Group Below");
  await openFile(page, "rts79.case.yaml");
  for (let i = 0; i < 3; i++) await runCommand(page, "Increase Editor Height");
  await lens(page, "rts79.study.yaml").waitFor();
  await hoverOn(page, "G22", "If it never failed");
  mkdirSync("docs/images", { recursive: true });
  await page.screenshot({ path: "docs/images/editor.png", animations: "disabled" });
} finally {
  await close();
  rmSync(scratch, { recursive: true });
}
