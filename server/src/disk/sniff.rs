//! Tells EXPRESS from the other files that are called `.exp`. In doubt a file is EXPRESS: to check
//! too much is noise, but to pass over a schema hides its faults.

const SCRIPT_COMMANDS: &[&str] = &[
    "expect", "interact", "load_lib", "package", "proc", "puts", "send", "set", "source", "spawn",
];

pub(super) fn is_binary(text: &str) -> bool {
    let body = text.trim_end_matches(['\0', '\x1a']).as_bytes();
    let head = &body[..body.len().min(4096)];
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=31)).count();
    controls > 2 && controls > head.len() / 32 && !opens_with_schema(text)
}

pub(super) fn is_script(text: &str) -> bool {
    let text = text.trim_start();
    if text.starts_with("#!") {
        return true;
    }
    if text.starts_with("(*") || text.starts_with("--") || opens_with_schema(text) {
        return false;
    }
    let lines = || text.split(['\n', '\r']).map(str::trim);
    !lines().any(is_express_line) && lines().any(is_script_line)
}

fn opens_with_schema(text: &str) -> bool {
    let text = text.trim_start();
    text.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("schema"))
        && text[6..].starts_with(char::is_whitespace)
}

fn is_express_line(line: &str) -> bool {
    let last_word = line.strip_suffix(';').and_then(|it| it.split_whitespace().next_back());
    let is_end = |word: &str| word.get(..4).is_some_and(|it| it.eq_ignore_ascii_case("end_"));
    last_word.is_some_and(is_end) || (opens_with_schema(line) && line.contains(';'))
}

fn is_script_line(line: &str) -> bool {
    let first_word = line.split_whitespace().next().unwrap_or_default();
    !line.ends_with(';')
        && (line.starts_with('#') || line.ends_with('{') || SCRIPT_COMMANDS.contains(&first_word))
}
