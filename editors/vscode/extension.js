const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = (context) => {
  const command = workspace.getConfiguration("bindery").get("command");
  const fileEvents = workspace.createFileSystemWatcher("**/*.{bdy,mlts,xhs,dtd,mod,ent}");
  context.subscriptions.push(fileEvents);
  client = new LanguageClient(
    "bindery",
    "Bindery",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "bindery" }, { language: "xhaskell" }], synchronize: { fileEvents } },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();
