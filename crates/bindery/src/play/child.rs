//! Starts a child for a job, and stops it at a limit.
//!
//! The job goes to its standard input as JSON. What the program prints comes from its standard
//! output, so that it survives if the child is stopped; the report comes from its standard error.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Condvar, Mutex, PoisonError, mpsc};
use std::thread;

use rustix::process::Signal;
use serde_json::{Value, json};

use super::Limits;

const MOST_CHILDREN: usize = 4;
const LARGEST_OUTPUT: usize = 1 << 20;
const LARGEST_REPORT: usize = 16 << 20;

pub struct Children {
    program: PathBuf,
    limits: Limits,
    running: Mutex<usize>,
    vacancy: Condvar,
    /// For each queue of a page, a way to end its latest job.
    latest: Mutex<HashMap<String, mpsc::Sender<()>>>,
}

impl Children {
    pub fn new(limits: Limits) -> io::Result<Children> {
        Ok(Children {
            program: std::env::current_exe()?,
            limits,
            running: Mutex::new(0),
            vacancy: Condvar::new(),
            latest: Mutex::default(),
        })
    }

    /// The child's report, with the program's `output`, and why it was `stopped` if it was.
    ///
    /// A job ends the one before it in the same `queue`, whose answer nobody waits for.
    pub fn run(&self, job: &[u8], queue: Option<&str>) -> io::Result<Value> {
        let (ended, ending) = mpsc::channel();
        if let Some(queue) = queue {
            let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(earlier) = latest.insert(queue.into(), ended.clone()) {
                let _ = earlier.send(());
            }
        }
        let lock = || self.running.lock().unwrap_or_else(PoisonError::into_inner);
        *self
            .vacancy
            .wait_while(lock(), |running| *running == MOST_CHILDREN)
            .unwrap_or_else(PoisonError::into_inner) += 1;
        let report = self.supervise(job, ended, &ending);
        *lock() -= 1;
        self.vacancy.notify_one();
        report
    }

    fn supervise(
        &self,
        job: &[u8],
        ended: mpsc::Sender<()>,
        ending: &mpsc::Receiver<()>,
    ) -> io::Result<Value> {
        let Limits { time, mebibytes } = self.limits;
        let mut child = Command::new(&self.program)
            .args([
                "play",
                "--child",
                &format!("--time-limit={}", time.as_secs()),
                &format!("--memory-limit={mebibytes}"),
            ])
            .env_clear()
            .current_dir("/")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped")
        };
        let (is_late, mut output, report) = thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(job));
            let output = scope.spawn(move || {
                let output = read(stdout, LARGEST_OUTPUT);
                let _ = ended.send(());
                output
            });
            let report = scope.spawn(|| read(stderr, LARGEST_REPORT));
            // It is done when it exits, has printed too much, or has been replaced.
            let is_late = ending.recv_timeout(time).is_err();
            let _ = child.kill();
            (is_late, output.join().unwrap_or_default(), report.join().unwrap_or_default())
        });
        let status = child.wait()?;
        let mut report = match serde_json::from_slice(&report) {
            _ if output.len() > LARGEST_OUTPUT => stopped("it printed more than 1 MiB"),
            Ok(report @ Value::Object(_)) => report,
            _ if is_late || status.signal() == Some(Signal::XCPU.as_raw()) => {
                stopped(&format!("it reached the time limit of {} s", time.as_secs()))
            }
            _ if report.len() > LARGEST_REPORT => stopped("its result is too large to show"),
            _ => stopped(&cause_of_death(status, &String::from_utf8_lossy(&report))),
        };
        output.truncate(LARGEST_OUTPUT);
        report["output"] = String::from_utf8_lossy(&output).into();
        Ok(report)
    }
}

/// Up to one byte more than `limit`.
fn read(pipe: impl Read, limit: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = pipe.take(limit as u64 + 1).read_to_end(&mut bytes);
    bytes
}

fn stopped(reason: &str) -> Value {
    json!({ "diagnostics": [], "stopped": format!("The program was stopped: {reason}.") })
}

fn cause_of_death(status: ExitStatus, complaint: &str) -> String {
    match complaint.trim() {
        complaint if complaint.contains("alloc") || complaint.contains("memory") => {
            "it reached the memory limit".into()
        }
        "" => format!("it ended with {status}"),
        complaint => complaint.chars().take(500).collect(),
    }
}
