//! The lines that are addressed to the REPL itself.

pub const NAMES: [&str; 4] = [":help", ":load", ":quit", ":type"];

pub const HELP: &str = "\
A line that is a whole phrase runs at once. A longer phrase ends with `;;` or an empty line.

  :type EXPRESSION   show its type, without running it
  :load FILE         run a program, and keep what it defines
  :help              show this
  :quit              leave, as Ctrl-D does

Tab completes names, and Ctrl-C stops a phrase. Definitions are kept after an error.
";

pub enum Directive<'a> {
    Help,
    Load(&'a str),
    Quit,
    Type(&'a str),
    Unknown(&'a str),
}

impl Directive<'_> {
    /// A name may be cut short. OCaml's `#use` and `#quit` are understood too.
    pub fn parse(line: &str) -> Option<Directive<'_>> {
        let line = line.trim();
        let line = line.strip_suffix(";;").unwrap_or(line);
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let name = word.strip_prefix([':', '#'])?;
        if !name.starts_with(|first: char| first.is_alphabetic() || first == '?') {
            return None;
        }
        let argument = argument.trim();
        let unquoted = argument.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        Some(match name {
            _ if "help".starts_with(name) || name == "?" => Directive::Help,
            _ if "load".starts_with(name) || name == "use" => {
                Directive::Load(unquoted.unwrap_or(argument))
            }
            _ if "quit".starts_with(name) => Directive::Quit,
            _ if "type".starts_with(name) => Directive::Type(argument),
            _ => Directive::Unknown(word),
        })
    }
}
