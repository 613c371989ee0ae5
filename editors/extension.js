// Starts `fzs lsp` for VS Code.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @param {import("vscode").ExtensionContext} context */
exports.activate = async function (context) {
  const command = workspace.getConfiguration("fzs").get("command", "fzs");
  const client = new LanguageClient(
    "fzs",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "fzs" }] },
  );
  context.subscriptions.push(client);
  await client.start();
};
