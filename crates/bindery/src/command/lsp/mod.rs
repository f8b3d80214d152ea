//! `bindery lsp`: the language server, on standard input and output.

mod features;
mod files;
mod text;
mod workspace;

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::workspace::Workspace;
use super::{Status, documents};

#[derive(clap::Args)]
pub struct Arguments {
    /// Accepted because some editors pass it; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Server {
    phase: Phase,
    workspace: Workspace,
    /// Whether the editor can fill in snippets.
    snippets: bool,
}

type Answer = Result<Value, (ErrorCode, String)>;

impl Arguments {
    pub fn run(self) -> Status {
        // A thread reads ahead, so that a burst of edits is checked once.
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut input = io::stdin().lock();
            let mut read = std::iter::from_fn(|| Message::read(&mut input).transpose());
            read.try_for_each(|message| sender.send(message))
        });
        let mut server =
            Server { phase: Phase::Starting, workspace: Workspace::default(), snippets: false };
        match server.serve(&messages) {
            Ok(()) if server.phase == Phase::ShutDown => Status::Success,
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                documents::misuse(&format!("cannot talk with the editor: {cause}"))
            }
            _ => Status::Rejected,
        }
    }
}

impl Server {
    fn serve(&mut self, messages: &Receiver<io::Result<Message>>) -> io::Result<()> {
        loop {
            let message = match messages.try_recv() {
                Ok(message) => message,
                Err(_) if self.publish_next()? => continue,
                Err(_) => match messages.recv() {
                    Ok(message) => message,
                    Err(_) => return Ok(()),
                },
            };
            match message? {
                Message::Request(request) => send(self.respond(request))?,
                Message::Notification(note) if note.method == "exit" => return Ok(()),
                Message::Notification(note) if self.phase == Phase::Running => self.take(&note)?,
                Message::Notification(_) | Message::Response(_) => {}
            }
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, &params)));
        match answer
            .unwrap_or_else(|_| Err((ErrorCode::InternalError, "a fault in Bindery".into())))
        {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer {
        let refuse = |code, message: &str| Err((code, message.into()));
        let answer = match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                let snippets =
                    "/capabilities/textDocument/completion/completionItem/snippetSupport";
                self.snippets = params.pointer(snippets) == Some(&Value::Bool(true));
                self.phase = Phase::Running;
                return Ok(capabilities());
            }
            (Phase::Starting, _) => {
                return refuse(ErrorCode::ServerNotInitialized, "not initialized");
            }
            (Phase::ShutDown, _) => return refuse(ErrorCode::InvalidRequest, "already shut down"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                return Ok(Value::Null);
            }
            (_, "textDocument/hover") => self.workspace.hover(params),
            (_, "textDocument/definition") => self.workspace.definition(params),
            (_, "textDocument/references") => self.workspace.references(params),
            (_, "textDocument/completion") => self.workspace.completion(params, self.snippets),
            (_, "textDocument/documentSymbol") => self.workspace.symbols(params),
            (_, "textDocument/formatting") => self.workspace.formatting(params),
            _ => return refuse(ErrorCode::MethodNotFound, &format!("no method {method}")),
        };
        Ok(answer.unwrap_or(Value::Null))
    }

    fn take(&mut self, Notification { method, params }: &Notification) -> io::Result<()> {
        let document = &params["textDocument"];
        match (method.as_str(), document["uri"].as_str()) {
            ("textDocument/didOpen", Some(uri)) => self.workspace.open(uri, document),
            ("textDocument/didChange", Some(uri)) => self.workspace.change(uri, params),
            ("textDocument/didClose", Some(uri)) => {
                self.workspace.close(uri);
                return publish(json!({"uri": uri, "diagnostics": []}));
            }
            ("textDocument/didSave" | "workspace/didChangeWatchedFiles", _) => {
                self.workspace.refresh()
            }
            _ => {}
        }
        Ok(())
    }

    /// Checks one document that has changed, and says whether there was one.
    fn publish_next(&mut self) -> io::Result<bool> {
        let Some(uri) = self.workspace.next_unpublished().filter(|_| self.phase == Phase::Running)
        else {
            return Ok(false);
        };
        // A panic is on standard error by now, and the next edit may well avoid it.
        if let Ok(Some(params)) =
            catch_unwind(AssertUnwindSafe(|| self.workspace.diagnostics(&uri)))
        {
            publish(params)?;
        }
        Ok(true)
    }
}

fn capabilities() -> Value {
    json!({
        "serverInfo": {"name": "bindery", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "completionProvider": {"triggerCharacters": ["<", "@", ".", "\"", "/"]},
        },
    })
}

fn publish(params: Value) -> io::Result<()> {
    send(Notification::new("textDocument/publishDiagnostics".into(), params))
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    let mut output = io::stdout().lock();
    message.into().write(&mut output)?;
    output.flush()
}
