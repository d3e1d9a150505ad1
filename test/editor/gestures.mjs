// What a user does in the editor, for the tests and for the README's picture.
import { PATIENCE_MS } from "./host.mjs";

const ATTEMPT_MS = 3000;

/** Repeats an action whose effect the editor may drop while it is busy. The action waits for that effect. */
async function persist(action) {
  for (const deadline = Date.now() + PATIENCE_MS; ;) {
    try {
      return await action({ timeout: ATTEMPT_MS });
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export const lens = (page, hasText) => page.locator(".codelens-decoration a:visible", { hasText }).first();

export const statusItem = (page, hasText) => page.locator(".statusbar-item:visible", { hasText }).first();

/** The line that has the cursor. The status bar will not do: it is blank if the editor hears late of a click in a panel. */
export const cursorLine = (page, file, line) =>
  page.locator(`.monaco-editor[data-uri$="/${file}"] .active-line-number`).getByText(String(line), { exact: true });

/** Chooses from a list that a command has opened. */
export const choose = (page, label) =>
  page.locator(".quick-input-widget .label-name").getByText(label, { exact: true }).first().click();

/** Answers an open or a save dialog, once it shows its suggestion. */
export async function answerDialog(page, title, file) {
  const widget = page.locator(".quick-input-widget:visible", { hasText: title });
  await widget.locator(".quick-input-list .monaco-list-row").first().waitFor();
  await widget.locator(".monaco-progress-container.active").waitFor({ state: "detached" });
  await widget.locator("input[type=text]").fill(file);
  await widget.locator(".quick-input-action .monaco-button").first().click();
}

/** Selects the first match in the file that has the focus. */
async function select(page, text) {
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("Control+f");
  const find = page.locator(".editor-group-container.active .find-widget.visible");
  await find.getByRole("textbox", { name: "Find" }).fill("");
  await page.keyboard.insertText(text);
  await find.locator(".matchesCount", { hasText: /^1 of/ }).waitFor();
  await page.keyboard.press("Escape");
  await page.locator(".monaco-editor.focused").waitFor();
}

export async function replace(page, from, to) {
  await select(page, from);
  await page.keyboard.insertText(to);
}

/** Opens the hover at the end of a word, and returns all of its text once it has this. */
export async function hoverOn(page, word, hasText) {
  await select(page, word);
  // A pointer that rests on the editor would close it again.
  await page.mouse.move(0, 0);
  return persist(async (soon) => {
    for (const key of ["Escape", "Control+k", "Control+i"]) await page.keyboard.press(key);
    return page.locator(".monaco-hover:visible", { hasText }).textContent(soon);
  });
}
