//! The latency of a running server over stdio, as the 95th percentile at places spread over a file.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use express_syntax::{Element, Kind, Node, Parse};
use serde_json::{Value, json};

use crate::client::{Client, file_uri, full_capabilities, position};
use crate::{SERVER, corpus, quantile};

const PLACES: usize = 200;

type Measure = fn(&mut Session) -> f64;

pub(crate) const MEASURES: [(&str, Measure); 5] = [
    ("Keystroke in a rule or function", |it| it.keystrokes(&it.uses.clone())),
    ("Keystroke in an attribute's or declaration's name", |it| it.keystrokes(&it.names.clone())),
    ("Hover", |it| it.requests("hover")),
    ("Definition", |it| it.requests("definition")),
    ("Completion", |it| it.requests("completion")),
];

pub(crate) struct Session {
    client: Client,
    uri: String,
    /// Positions after the first letter of names in bodies, and of declared names.
    uses: Vec<Value>,
    names: Vec<Value>,
}

impl Session {
    pub(crate) fn open(original: &Path, scratch: &Path) -> Session {
        let (text, folder) = (corpus::read(original), scratch.join("edited"));
        let path = folder.join("schema.exp");
        std::fs::create_dir(&folder).and_then(|()| std::fs::write(&path, &text)).unwrap();
        let (mut client, uri) = (Client::spawn(Command::new(SERVER)), file_uri(&path));
        client.initialize(
            json!({ "capabilities": full_capabilities(), "rootUri": file_uri(&folder) }),
        );
        client.open(&uri, "express", &text);
        client.pull(&uri);

        let parse = Parse::new(&text);
        let spread = |offsets: Vec<usize>| {
            (0..PLACES).map(|n| position(&text, offsets[n * offsets.len() / PLACES] + 1)).collect()
        };
        let (uses, names) =
            (spread(used_names(parse.root())), spread(declared_names(parse.root())));
        Session { client, uri, uses, names }
    }

    /// Types a letter at each place, which breaks the name, and takes it out again. Each counts.
    fn keystrokes(&mut self, places: &[Value]) -> f64 {
        let strokes = places.iter().flat_map(|place| [(place, "x"), (place, "")]);
        quantile(
            strokes.map(|(place, typed)| timed(|| self.keystroke(place, typed))).collect(),
            0.95,
        )
    }

    /// Types `typed`, or deletes a letter if it is empty, and waits for the diagnostics.
    fn keystroke(&mut self, place: &Value, typed: &str) {
        let mut end = place.clone();
        end["character"] =
            json!(place["character"].as_u64().unwrap() + u64::from(typed.is_empty()));
        self.client.replace(&self.uri, place.clone(), end, typed);
        self.client.pull(&self.uri);
    }

    fn requests(&mut self, feature: &str) -> f64 {
        let mut ask =
            |place: &Value| timed(|| _ = self.client.request_at(feature, &self.uri, place.clone()));
        ask(&self.uses[0]);
        quantile(self.uses.iter().chain(&self.names).map(ask).collect(), 0.95)
    }

    /// The resident memory after 1,000 and after 10,000 edits, a tenth of them to declared names.
    pub(crate) fn memory_while_typing(&mut self) -> Option<[f64; 2]> {
        let status = format!("/proc/{}/status", self.client.server_id());
        let [early, late] = [0..500, 500..5000].map(|pairs| {
            for pair in pairs {
                let places = if pair % 10 == 0 { &self.names } else { &self.uses };
                let place = places[pair * 7 % PLACES].clone();
                self.keystroke(&place, &char::from(b'a' + (pair % 26) as u8).to_string());
                self.keystroke(&place, "");
            }
            let status = std::fs::read_to_string(&status).ok()?;
            let mut words = status.split_whitespace().skip_while(|&word| word != "VmRSS:");
            Some(words.nth(1)?.parse::<f64>().ok()? / 1024.0)
        });
        Some([early?, late?])
    }
}

fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

fn used_names(root: Node) -> Vec<usize> {
    let parts = root.nodes().flat_map(Node::nodes);
    let bodies = parts.filter(|it| matches!(it.kind(), Kind::WhereClause | Kind::Block));
    let names = bodies
        .flat_map(Node::all_tokens)
        .filter(|it| matches!(it.kind(), Kind::Ident | Kind::Member));
    names.map(|name| name.range().start().into()).collect()
}

fn declared_names(root: Node) -> Vec<usize> {
    let attributes =
        root.descendants().filter_map(Element::node).filter(|it| it.kind() == Kind::ExplicitAttr);
    let names = root.nodes().skip(1).chain(attributes).filter_map(Node::name);
    names.map(|name| name.range().start().into()).collect()
}
