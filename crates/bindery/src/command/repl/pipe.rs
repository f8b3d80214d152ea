//! Phrases from a pipe or a file. There are no prompts, and each phrase is answered as soon as it is
//! known to have ended.

use std::io::{self, BufRead};

use bindery_syntax::{Extent, continues_phrase, extent};

use super::directive::Directive;
use super::{Ending, Toplevel};
use crate::command::program::complain;

pub fn read(toplevel: &mut Toplevel) -> Result<(), Ending> {
    let mut pending = String::new();
    // After this many bytes of one phrase, only `;;` ends it, so that it is not parsed at every
    // line.
    const LONG_PHRASE: usize = 16 << 10;
    for number in 1.. {
        let mut bytes = Vec::new();
        // The lock is not kept, since a phrase may read the lines after it.
        let read = io::stdin().lock().read_until(b'\n', &mut bytes).map_err(|cause| {
            Ending::Broken(format!("cannot read standard input: {}", bindery_xml::describe(&cause)))
        })?;
        if read == 0 {
            break;
        }
        let Ok(line) = str::from_utf8(&bytes) else {
            complain(&format!("error: line {number} of the input is not UTF-8\n"));
            pending.clear();
            continue;
        };
        let line = line.trim_start_matches('\u{feff}');
        let is_directive = Directive::parse(line).is_some();
        if (is_directive || !continues_phrase(line) && pending.len() < LONG_PHRASE)
            && extent(&pending) != Extent::Unfinished
        {
            toplevel.enter(&std::mem::take(&mut pending))?;
            if is_directive {
                toplevel.enter(line)?;
                continue;
            }
        }
        pending += line;
        if line.contains(";;") {
            pending = toplevel.enter_closed(&pending)?.to_owned();
        }
    }
    toplevel.enter(&pending)
}
