//! Files, standard streams and clocks.

use std::fs::{self, OpenOptions};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::SystemTime;

use bindery_xml::{AtomicFile, describe};

use crate::value::MAX_TEXT;
use crate::{Context, Outcome};

pub fn permit(context: &Context) -> Outcome<()> {
    if context.options.sandbox {
        return context.fail("files, the system and loaded code are not available here");
    }
    Ok(())
}

/// Turns an I/O error into a failure that says what could not be done to which file.
pub fn attempt<T>(
    context: &Context,
    verb: &str,
    file: &str,
    act: impl FnOnce() -> io::Result<T>,
) -> Outcome<T> {
    permit(context)?;
    act().or_else(|error| context.fail(format!("cannot {verb} {file}: {}", describe(&error))))
}

/// As [`attempt`], for what cannot be done twice.
pub fn change<T>(
    context: &Context,
    verb: &str,
    file: &str,
    act: impl FnOnce() -> io::Result<T>,
) -> Outcome<T> {
    context.has_acted.set(true);
    attempt(context, verb, file, act)
}

/// Notes that a file is about to be read. A pipe or a terminal gives its text only once.
pub fn note_reading(context: &Context, file: &str) {
    if file == "-" || fs::metadata(file).is_ok_and(|found| !found.is_file()) {
        context.has_acted.set(true);
    }
}

pub fn print_error(context: &Context, text: &str) -> Outcome<()> {
    if context.options.sandbox || context.muted.get() {
        return context.print(text);
    }
    context.flush()?;
    // There is nowhere to report that standard error is closed.
    let _ = io::stderr().write_all(text.as_bytes());
    Ok(())
}

pub fn read_line(context: &Context) -> Outcome<Option<String>> {
    context.flush()?;
    change(context, "read", "standard input", || io::stdin().lines().next().transpose())
}

pub fn read(context: &Context, file: &str) -> Outcome<Result<String, String>> {
    permit(context)?;
    note_reading(context, file);
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> = match file {
        "-" => Ok(Box::new(io::stdin())),
        _ => fs::File::open(file).map(|file| Box::new(file) as _),
    };
    let read = source.and_then(|source| source.take(MAX_TEXT as u64 + 1).read_to_end(&mut bytes));
    if bytes.len() > MAX_TEXT {
        return context.too_long();
    }
    let text = read.map_err(|error| describe(&error)).and_then(|_| decode(bytes));
    Ok(text.map_err(|cause| format!("cannot read {file}: {cause}")))
}

/// UTF-8, or UTF-16 if a byte-order mark says so. The mark is no part of the text.
fn decode(mut bytes: Vec<u8>) -> Result<String, String> {
    let unit = match bytes[..] {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => {
            bytes.drain(..if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 });
            return String::from_utf8(bytes).map_err(|error| {
                let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                format!("line {} is not UTF-8", 1 + memchr::memchr_iter(b'\n', before).count())
            });
        }
    };
    let (pairs, odd) = bytes[2..].as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| "it is not valid UTF-16".to_owned())
}

pub fn write(context: &Context, file: &str, text: &str) -> Outcome<()> {
    context.flush()?;
    change(context, "write", file, || {
        let mut output = AtomicFile::create(Path::new(file))?;
        output.write_all(text.as_bytes())?;
        output.commit()
    })
}

pub fn append(context: &Context, file: &str, text: &str) -> Outcome<()> {
    context.flush()?;
    change(context, "write", file, || {
        OpenOptions::new().append(true).create(true).open(file)?.write_all(text.as_bytes())
    })
}

pub fn remove(context: &Context, file: &str) -> Outcome<()> {
    change(context, "remove", file, || fs::remove_file(file))
}

pub fn make_directory(context: &Context, folder: &str) -> Outcome<()> {
    attempt(context, "create", folder, || fs::create_dir_all(folder))
}

pub fn list(context: &Context, folder: &str) -> Outcome<Vec<String>> {
    attempt(context, "list", folder, || {
        let names = fs::read_dir(folder)?
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
        let mut names = names.collect::<io::Result<Vec<_>>>()?;
        names.sort();
        Ok(names)
    })
}

/// Seconds since 1970.
pub fn clock() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

pub fn processor_time() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
