//! Walking through XML without holding its tree.

use crate::base::fault::Excerpt;
use crate::base::{Fault, Result, fault, work};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

/// Names are without their namespace.
pub enum Tag<'a> {
    Open(Element<'a>),
    /// With the text since the last tag.
    Close {
        name: &'a str,
        text: &'a str,
    },
}

pub struct Element<'a>(&'a BytesStart<'a>);

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        local(self.0.name().0)
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let mut all = attributes
            .with_checks(false)
            .map_while(std::result::Result::ok);
        let found = all.find(|attribute| local(attribute.key.0) == name)?;
        Some(unescaped(&found.value))
    }
}

fn unescaped(text: &str) -> String {
    quick_xml::escape::unescape(text).map_or_else(|_| text.into(), Into::into)
}

/// The name of the first element, if the text starts as XML does.
pub fn root(text: &str) -> Option<String> {
    if !text.trim_start().starts_with('<') {
        return None;
    }
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => return Some(local(start.name().0).into()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub fn walk(file: &str, xml: &str, mut visit: impl FnMut(Tag<'_>) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let quote = |fault: Fault, at: u64| {
        fault.quoting(Excerpt::new(file, xml, at as usize..at as usize + 1))
    };

    let mut depth = 0_usize;
    let mut text = String::new();
    loop {
        work::proceed()?;
        let at = reader.buffer_position();
        let event = reader
            .read_event()
            .map_err(|error| quote(fault!("the XML is damaged: {error}"), at))?;
        match event {
            Event::Start(start) => {
                depth += 1;
                text.clear();
                visit(Tag::Open(Element(&start))).map_err(|fault| quote(fault, at))?;
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                let step = Tag::Close {
                    name: local(end.name().0),
                    text: text.trim(),
                };
                visit(step).map_err(|fault| quote(fault, at))?;
                text.clear();
            }
            Event::Text(piece) => text.push_str(&piece),
            Event::CData(piece) => text.push_str(&piece),
            Event::GeneralRef(entity) => text.push_str(&unescaped(&format!("&{};", &*entity))),
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => {
                return Err(
                    fault!("the XML ends in the middle"; "the file is cut short; copy it again"),
                );
            }
            _ => {}
        }
    }
}
