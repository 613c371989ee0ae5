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
use std::io::{self, BufRead, Read, Write};

/// The editor sends the whole text at each change.
const FULL_TEXT: u8 = 1;

#[derive(Default)]
struct Server {
    documents: HashMap<String, Document>,
    is_initialized: bool,
    is_shut_down: bool,
}

pub fn serve(mut input: impl BufRead, mut output: impl Write) -> Result<()> {
    let broken = |cause| fault!("the connection to the editor broke: {cause}");
    let mut server = Server::default();

    while let Some(body) = next_body(&mut input).map_err(broken)? {
        let message = match parsed(&body) {
            Ok(message) => message,
            Err(refusal) => {
                let text = refusal.to_string();
                write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())
                    .and_then(|()| output.flush())
                    .map_err(broken)?;
                continue;
            }
        };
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

/// The content of the next message, whatever it is. None at the end of the input.
fn next_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.read_line(&mut line)? == 0 {
            return Ok(None);
        }
        match line.trim().split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse().ok()
            }
            Some(_) => {}
            None => break,
        }
    }

    let length = length.ok_or_else(|| io::Error::other("a message has no Content-Length"))?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}

/// The message, or the protocol's answer to what is none.
fn parsed(body: &[u8]) -> std::result::Result<Message, Json> {
    let refusal = |code: ErrorCode, error: serde_json::Error| json!({ "jsonrpc": "2.0", "id": null, "error": { "code": code as i32, "message": error.to_string() } });
    let json: Json =
        serde_json::from_slice(body).map_err(|error| refusal(ErrorCode::ParseError, error))?;
    serde_json::from_value(json).map_err(|error| refusal(ErrorCode::InvalidRequest, error))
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
            "initialize" => {
                self.is_initialized = true;
                return Response::new_ok(id, capabilities());
            }
            _ if !self.is_initialized => {
                return Response::new_err(
                    id,
                    ErrorCode::ServerNotInitialized as i32,
                    "`initialize` comes first".into(),
                );
            }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_json_and_an_early_request_get_errors_and_the_server_lives_on() {
        let request = |method: &str| format!(r#"{{"jsonrpc":"2.0","id":1,"method":"{method}"}}"#);
        let bodies = [
            "{".into(),
            "[]".into(),
            request("textDocument/hover"),
            request("initialize"),
            request("shutdown"),
        ];
        let input = bodies
            .map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()))
            .concat();

        let mut output = Vec::new();
        serve(input.as_bytes(), &mut output).unwrap();
        let output = String::from_utf8(output).unwrap();
        for part in ["-32700", "-32600", "-32002", "capabilities"] {
            assert!(output.contains(part), "no {part} in {output}");
        }
    }
}
