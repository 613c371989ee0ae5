//! The language server. It runs no script, and reads no file but those that one imports.

mod diagnostics;
mod document;
mod help;
mod names;

use crate::base::{Result, fail, fault};
use document::Document;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value as Json, json};
use std::collections::HashMap;
use std::io::{BufRead, Write};

/// The editor sends the whole text at each change.
const FULL_TEXT: u8 = 1;

#[derive(Default)]
struct Server {
    documents: HashMap<String, Document>,
    is_shut_down: bool,
}

pub fn serve(mut input: impl BufRead, mut output: impl Write) -> Result<()> {
    let broken = |cause| fault!("the connection to the editor broke: {cause}");
    let mut server = Server::default();

    while let Some(message) = Message::read(&mut input).map_err(broken)? {
        let replies: Vec<Message> = match message {
            Message::Request(request) => vec![server.answer(request).into()],
            Message::Notification(notice) if notice.method == "exit" => break,
            Message::Notification(notice) => server
                .take_note(&notice)
                .into_iter()
                .map(Message::from)
                .collect(),
            Message::Response(_) => Vec::new(),
        };
        for reply in replies {
            reply.write(&mut output).map_err(broken)?;
        }
    }

    if !server.is_shut_down {
        fail!("the editor left without shutting the server down");
    }
    Ok(())
}

fn capabilities() -> Json {
    json!({
        "serverInfo": { "name": "fzs", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": FULL_TEXT, "save": true },
            "completionProvider": { "triggerCharacters": [".", "=", "\""] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ",", " ", "="] },
            "hoverProvider": true,
            "definitionProvider": true,
        },
    })
}

fn published(uri: &str, diagnostics: Vec<Json>) -> Notification {
    let params = json!({ "uri": uri, "diagnostics": diagnostics });
    Notification::new("textDocument/publishDiagnostics".into(), params)
}

impl Server {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let feature = match method.as_str() {
            _ if self.is_shut_down => {
                return Response::new_err(
                    id,
                    ErrorCode::InvalidRequest as i32,
                    "the server is shut down".into(),
                );
            }
            "initialize" => return Response::new_ok(id, capabilities()),
            "shutdown" => {
                self.is_shut_down = true;
                return Response::new_ok(id, Json::Null);
            }
            "textDocument/completion" => help::completion,
            "textDocument/hover" => help::hover,
            "textDocument/signatureHelp" => help::signature,
            "textDocument/definition" => names::definition,
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("fzs has no {method}"),
                );
            }
        };

        let uri = params["textDocument"]["uri"].as_str();
        let document = uri.and_then(|uri| self.documents.get(uri));
        let result =
            document.and_then(|document| feature(document, document.offset(&params["position"])?));
        Response::new_ok(id, result)
    }

    fn take_note(&mut self, Notification { method, params }: &Notification) -> Vec<Notification> {
        let Some(uri) = params["textDocument"]["uri"].as_str() else {
            return Vec::new();
        };
        let checked = |document: &Document| published(&document.uri, diagnostics::of(document));

        let text = match method.as_str() {
            "textDocument/didOpen" => params["textDocument"]["text"].as_str(),
            "textDocument/didChange" => {
                let changes = params["contentChanges"].as_array();
                changes.and_then(|changes| changes.last()?["text"].as_str())
            }
            // Any open script may import the saved one.
            "textDocument/didSave" => return self.documents.values().map(checked).collect(),
            "textDocument/didClose" => {
                self.documents.remove(uri);
                return vec![published(uri, Vec::new())];
            }
            _ => None,
        };

        let Some(document) = text.map(|text| Document::new(uri, text)) else {
            return Vec::new();
        };
        let notice = checked(&document);
        self.documents.insert(uri.into(), document);
        vec![notice]
    }
}
