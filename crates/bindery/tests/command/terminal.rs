//! The command at a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::support::Folder;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
/// The line editor asks for bracketed paste once it is ready for keys.
const PROMPT: &str = "\x1b[?2004h";

struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn start(mut command: Command) -> Terminal {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let flags =
            rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        let slave = rustix::fs::open(
            ptsname(&master, Vec::new()).unwrap(),
            flags,
            rustix::fs::Mode::empty(),
        )
        .unwrap();
        tcsetwinsize(&slave, Winsize { ws_row: 50, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 })
            .unwrap();
        let end = || slave.try_clone().unwrap();
        let child =
            command.env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let keyboard = File::from(master);
        let (mut display, (sender, screen)) = (keyboard.try_clone().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = display.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        Terminal { child, keyboard, screen, unread: String::new() }
    }

    fn repl(folder: &Folder) -> Terminal {
        let mut command = folder.command("repl");
        command.env("BINDERY_HISTORY", folder.path("state/history"));
        let mut terminal = Terminal::start(command);
        terminal.until(PROMPT);
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// What is shown up to the end of `text`.
    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        loop {
            if let Some(start) = self.unread.find(text) {
                return self.unread.drain(..start + text.len()).collect();
            }
            let Ok(bytes) = self.screen.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in {:?}", self.unread)
            };
            self.unread += &String::from_utf8_lossy(&bytes);
        }
    }

    /// Types, and waits for an answer and the next prompt.
    #[track_caller]
    fn exchange(&mut self, keys: &str, answer: &str) {
        self.press(keys);
        self.until(answer);
        self.until(PROMPT);
    }

    fn leave(mut self) {
        self.press("\x04");
        while self.screen.recv_timeout(PATIENCE).is_ok() {}
        assert_eq!(self.screen.try_recv(), Err(TryRecvError::Disconnected));
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // It has ended already, unless the test failed.
        let _ = self.child.kill();
    }
}

#[test]
fn phrases_of_several_lines_are_edited_and_remembered() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::repl(&folder);
    terminal.exchange("6 * 7\r", "- : int = 42");
    terminal.exchange(
        "let rec sum = function\r| [] -> 0\r| n :: rest -> n + sum rest\r\r",
        "val sum : int list -> int = <fun>",
    );
    terminal.exchange("sum [1;\r2];;\r", "- : int = 3");
    terminal.exchange("\x1b[200~let a = 4;;\nlet b =\n  a + 1;;\x1b[201~\r", "val b : int = 5");
    terminal.exchange("1 + 1\r2 + 2\r", "- : int = 4");
    terminal.exchange("* 1000\x0150 \r", "- : int = 50000");
    terminal.leave();
    let mut terminal = Terminal::repl(&folder);
    terminal.exchange("\x1b[A0\r", "- : int = 500000");
    terminal.leave();
}

#[test]
fn tab_completes_names_elements_commands_and_files() {
    let folder = Folder::with(&[
        ("library.bdy", "schema S = \"s.dtd\" let volumes = 3"),
        ("s.dtd", "<!ELEMENT shelf EMPTY>"),
    ]);
    let mut terminal = Terminal::repl(&folder);
    terminal.exchange(":lo\t libr\t\r", "val volumes : int = 3");
    terminal.exchange("List.leng\t [volu\t]\r", "- : int = 1");
    terminal.exchange("(<shelf/> : S.<sh\t)\r", "- : S.<shelf> = <shelf/>");
    terminal.press("List.fold_\t\t");
    terminal.until("fold_right");
    terminal.exchange("\x03", "\n");
    terminal.leave();
}

#[test]
fn ctrl_c_drops_a_line_or_stops_a_phrase_and_keeps_definitions() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::repl(&folder);
    terminal.exchange("let kept = [1; 2] let rec spin n = spin n\r", "val spin");
    terminal.press("let kept = (0,\r\"unfinished");
    terminal.until("unfinished");
    terminal.exchange("\x03", "\n");
    terminal.press("let kept = print_int (111 * 3); spin 0\r");
    terminal.until("333");
    // What the terminal would send, if it were the controlling one.
    kill_process(Pid::from_child(&terminal.child), Signal::INT).unwrap();
    terminal.exchange("", "interrupted");
    terminal.exchange("kept\r", "- : int list = [1; 2]");
    terminal.leave();
}

#[test]
fn no_color_turns_colour_off() {
    let folder = Folder::with(&[("a.bdy", "1 + \"a\""), ("a.xml", "<a>"), ("a.lam", "(")]);
    for (arguments, end) in [
        ("check a.bdy", "-->"),
        ("validate a.xml", "-->"),
        ("calc eval a.lam", "-->"),
        ("--help", "Examples"),
        ("--wrong", "--help"),
    ] {
        let shown = |no_color: &str| {
            let mut command = folder.command(arguments);
            command.env("NO_COLOR", no_color).env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
            Terminal::start(command).until(end)
        };
        assert!(shown("").contains('\x1b'), "{arguments}");
        assert!(!shown("1").contains('\x1b'), "{arguments}");
    }
}
