const { LanguageClient } = require("vscode-languageclient/node");

// On Windows, npm installs a command as a script that only a shell can start.
const server = { command: "latchwork", args: ["lsp"], options: { shell: process.platform === "win32" } };
const client = new LanguageClient("Latchwork", server, { documentSelector: [{ language: "latchwork" }] });

exports.activate = () => client.start();
exports.deactivate = () => client.stop();
