// Runs inside the extension host, on a copy of the examples, and uses only VS Code's API.
/* eslint-disable @typescript-eslint/no-require-imports -- the extension host loads this as CommonJS */
const assert = require("node:assert/strict");
const { setTimeout: pause } = require("node:timers/promises");
const vscode = require("vscode");

const PATIENCE_MS = 120_000;

const execute = vscode.commands.executeCommand;
const uriOf = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
const open = async (name) => (await vscode.window.showTextDocument(uriOf(name))).document;
const placeOf = (document, text) => document.positionAt(document.getText().indexOf(text));

/** Tries the assertions until they hold. */
async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await pause(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

async function replace(document, from, to) {
  const edit = new vscode.WorkspaceEdit();
  const start = placeOf(document, from);
  edit.replace(document.uri, new vscode.Range(start, start.translate(0, from.length)), to);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

async function lensesOf(name) {
  const lenses = await execute("vscode.executeCodeLensProvider", uriOf(name));
  return lenses.map(({ command }) => command.title).join("\n");
}

const TESTS = {
  async "a case stays YAML, and a misspelt key in it is an error with a fix"() {
    const grid = await open("rbts.case.yaml");
    assert.equal(grid.languageId, "yaml");
    await replace(grid, "reactance", "reactnce");
    const fault = await eventually(() => vscode.languages.getDiagnostics(grid.uri)[0] ?? assert.fail("No error"));
    assert.equal(grid.getText(fault.range), "reactnce");
    const actions = await execute("vscode.executeCodeActionProvider", grid.uri, fault.range);
    await vscode.workspace.applyEdit(actions.find(({ title }) => title === 'Change to "reactance"').edit);
    await eventually(() => assert.deepEqual(vscode.languages.getDiagnostics(grid.uri), []));
  },

  async "every command in the manifest is registered"() {
    const registered = await vscode.commands.getCommands();
    const { commands } = vscode.extensions.getExtension("gridrel.gridrel").packageJSON.contributes;
    for (const { command } of commands) assert.ok(registered.includes(command), command);
  },

  async "a rate edit moves the indices from their baseline, without a save"() {
    await open("rbts.study.yaml");
    await execute("gridrel.runStudy");
    assert.match(await lensesOf("rbts.study.yaml"), /^LOLP 0\.009/m);
    await execute("gridrel.pinBaseline");
    const grid = await open("rbts.case.yaml");
    await replace(grid, "failureRate: 6", "failureRate: 12");
    await eventually(async () => assert.match(await lensesOf("rbts.study.yaml"), /^LOLP 0\.01[^·]*\(\+\d+ %\)/m));
    assert.ok(grid.isDirty);
    await execute("workbench.action.files.revert");
  },

  async "a rename reaches the studies of a case"() {
    const grid = await open("rbts.case.yaml");
    const edit = await execute("vscode.executeDocumentRenameProvider", grid.uri, placeOf(grid, "L1,"), "West");
    await vscode.workspace.applyEdit(edit);
    assert.match((await open("rbts.study.yaml")).getText(), /out: \[West, L6\]/);
    await vscode.workspace.saveAll();
  },

  async "a rule table has its own language, and is formatted"() {
    const rules = await open("hurricane.fuzzy");
    assert.equal(rules.languageId, "gridrel-fuzzy");
    const tidy = rules.getText();
    await replace(rules, "| High        | Medium |", "|High|Medium|");
    await eventually(async () => {
      await execute("editor.action.formatDocument");
      assert.equal(rules.getText(), tidy);
    });
    await rules.save();
  },
};

exports.run = async () => {
  for (const [name, test] of Object.entries(TESTS)) {
    await test();
    console.log(`✔ ${name}`);
  }
};
