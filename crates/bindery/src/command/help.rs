//! What `--help` says after the options.

pub const BINDERY: &str = "\
Examples:
  bindery run to-html.bdy recipes.xml -o recipes.html
  bindery check to-html.bdy
  bindery validate recipes.xml
  bindery help run

Exit status:
  0  success
  1  a program or document is rejected, or two schemas are incompatible
  2  wrong usage, or a file that cannot be read or written
  3  a failure while running

Environment:
  NO_COLOR           if set and not empty, nothing is printed in colour
  XML_CATALOG_FILES  the catalogs through which public identifiers are found";

pub const RUN: &str = "\
Without an INPUT, the value of each top-level expression is printed. With one, it is
validated as the type of `main`'s parameter, and what `main` returns is written.

Examples:
  bindery run normalise.bdy
  bindery run to-html.bdy recipes.xml -o recipes.html
  bindery run to-html.bdy articles --out-dir site -j 4
  bindery run report.bdy - -- 2024 < sales.xml";

pub const CHECK: &str = "\
Examples:
  bindery check to-html.bdy
  bindery check to-html.bdy --types
  bindery check to-html.bdy --format json";

pub const REPL: &str = "\
Type :help in it for its commands. History is kept in $BINDERY_HISTORY, or else in
bindery/history under $XDG_STATE_HOME or ~/.local/state.

Examples:
  bindery repl
  bindery repl normalise.bdy
  echo 'List.rev [1; 2];;' | bindery repl";

pub const VALIDATE: &str = "\
Examples:
  bindery validate recipes.xml
  bindery validate --dtd recipes.dtd drafts --format json
  bindery validate --well-formed - < feed.xml";

pub const COMPAT: &str = "\
Examples:
  bindery compat old.dtd new.dtd --root book
  bindery compat old.dtd new.dtd --root book --ignore book@version --witness breaks.xml";

pub const TYPES: &str = "\
Examples:
  bindery types recipes.dtd > recipes.bdy
  bindery types recipes.dtd --xhs > Recipes.xhs";

pub const LSP: &str = "\
An editor starts this, and talks to it on standard input and output.

Examples:
  bindery lsp";

pub const COMPLETIONS: &str = "\
Examples:
  bindery completions bash > ~/.local/share/bash-completion/completions/bindery
  bindery completions zsh > ~/.zfunc/_bindery
  bindery completions fish > ~/.config/fish/completions/bindery.fish";
