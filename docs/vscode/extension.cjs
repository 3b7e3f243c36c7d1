const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

// On Windows, npm installs a command as a script that only a shell can start.
const shell = process.platform === "win32";
const path = workspace.getConfiguration("latchwork").get("command");
const server = { command: shell && path.includes(" ") ? `"${path}"` : path, args: ["lsp"], options: { shell } };
const client = new LanguageClient("Latchwork", server, { documentSelector: [{ language: "latchwork" }] });

exports.activate = () => client.start();
exports.deactivate = () => client.stop();
