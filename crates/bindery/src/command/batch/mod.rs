//! Running one job on each of many documents, on all cores, with output in the order of the inputs.

mod inputs;
mod outputs;

pub use inputs::Item;
pub use outputs::refuse_overwriting;

use super::Status;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// As large as a main thread's.
const WORKER_STACK: usize = 8 << 20;
/// How much output a job may hold back before it waits for its turn.
const HELD_BACK: usize = 4 << 20;

#[derive(clap::Args)]
pub struct BatchOptions {
    /// Also take the inputs that FILE lists, one on each line (`-` is standard input)
    #[arg(long, value_name = "FILE")]
    pub files_from: Option<PathBuf>,
    /// How many documents to work on at once [default: the number of cores]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

pub struct Batch {
    pub items: Vec<Item>,
    pub workers: usize,
}

impl BatchOptions {
    /// The documents that `inputs` and `--files-from` stand for. A search of a folder passes over
    /// `results`, where the outputs go. An error is one of usage.
    pub fn collect(&self, inputs: &[PathBuf], results: Option<&Path>) -> Result<Batch, String> {
        let items = inputs::collect(inputs, self.files_from.as_deref(), results)?;
        let cores = || thread::available_parallelism().ok();
        let workers = match items.len() {
            0 | 1 => 1,
            count => self.jobs.or_else(cores).map_or(1, NonZeroUsize::get).min(count),
        };
        Ok(Batch { items, workers: bindery_runtime::space::share_among(workers) })
    }
}

impl Batch {
    /// Calls `worker` once on each thread, the caller's among them. It sets up whatever a thread
    /// needs, then takes jobs until there are none. The result is the worst status of any job.
    pub fn run(&self, worker: impl Fn(&Queue) + Sync) -> Status {
        self.run_led(&worker, &worker)
    }

    /// As [`run`](Self::run), where the caller's thread has its own way to work.
    pub fn run_led(&self, leader: impl FnOnce(&Queue), worker: impl Fn(&Queue) + Sync) -> Status {
        let queue = Queue {
            items: &self.items,
            progress: progress_bar(self.items.len()),
            turn_passed: Condvar::new(),
            state: Mutex::new(State {
                taken: 0,
                turn: 0,
                finished: self.items.iter().map(|_| None).collect(),
                status: Status::Success,
                stopped: false,
            }),
        };
        thread::scope(|scope| {
            for _ in 1..self.workers {
                // With fewer threads than asked for, the work still gets done.
                let builder = thread::Builder::new().stack_size(WORKER_STACK);
                let _ = builder.spawn_scoped(scope, || worker(&queue));
            }
            leader(&queue);
        });
        queue.progress.finish_and_clear();
        queue.lock().status
    }
}

/// It draws nothing unless standard error is a terminal.
fn progress_bar(count: usize) -> ProgressBar {
    match ProgressStyle::with_template("{bar:30} {pos}/{len} documents, {eta} left") {
        Ok(style) if count > 1 => ProgressBar::new(count as u64).with_style(style),
        _ => ProgressBar::hidden(),
    }
}

pub struct Queue<'a> {
    items: &'a [Item],
    progress: ProgressBar,
    turn_passed: Condvar,
    state: Mutex<State>,
}

struct State {
    taken: usize,
    /// The job whose output is due.
    turn: usize,
    /// The output of jobs that finished before their turn.
    finished: Vec<Option<Vec<Piece>>>,
    status: Status,
    /// Standard output takes no more.
    stopped: bool,
}

enum Piece {
    Result(Vec<u8>),
    Diagnostic(String),
}

impl Queue<'_> {
    pub fn next(&self) -> Option<Job<'_>> {
        let mut state = self.lock();
        let index = state.taken;
        let item = self.items.get(index).filter(|_| !state.stopped)?;
        state.taken += 1;
        Some(Job {
            item,
            index,
            status: Status::Success,
            queue: self,
            held: Vec::new(),
            held_bytes: 0,
        })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn print(&self, state: &mut State, pieces: Vec<Piece>) {
        if pieces.is_empty() || state.stopped {
            return;
        }
        let outcome = self.progress.suspend(|| {
            pieces.iter().try_for_each(|piece| match piece {
                Piece::Result(bytes) => {
                    io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
                }
                Piece::Diagnostic(text) => io::stderr().write_all(text.as_bytes()).or(Ok(())),
            })
        });
        if let Err(cause) = outcome {
            // The jobs that are left will not be done, so the batch cannot be called a success.
            state.stopped = true;
            if cause.kind() != io::ErrorKind::BrokenPipe {
                let _ = writeln!(
                    io::stderr(),
                    "error: cannot write the output: {}",
                    bindery_xml::describe(&cause)
                );
                state.status = state.status.max(Status::Usage);
            } else if state.taken < self.items.len() {
                state.status = state.status.max(Status::Usage);
            }
        }
    }
}

/// One document's work. Writing to it writes to standard output. It ends when it is dropped.
pub struct Job<'a> {
    pub item: &'a Item,
    pub index: usize,
    pub status: Status,
    queue: &'a Queue<'a>,
    held: Vec<Piece>,
    held_bytes: usize,
}

impl Job<'_> {
    /// Writes to standard error, and makes the job's status at least `status`.
    pub fn fail(&mut self, status: Status, diagnostic: String) {
        self.status = self.status.max(status);
        self.held_bytes += diagnostic.len();
        self.send(Piece::Diagnostic(diagnostic));
    }

    /// Says whether standard output still takes more.
    fn send(&mut self, piece: Piece) -> bool {
        self.held.push(piece);
        let mut state = self.queue.lock();
        while state.turn != self.index && self.held_bytes > HELD_BACK {
            state = self.queue.turn_passed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        if state.turn == self.index {
            self.queue.print(&mut state, std::mem::take(&mut self.held));
        }
        !state.stopped
    }
}

impl Write for Job<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held_bytes += bytes.len();
        match self.send(Piece::Result(bytes.to_owned())) {
            true => Ok(bytes.len()),
            false => Err(io::ErrorKind::BrokenPipe.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        let state = &mut *self.queue.lock();
        state.status = state.status.max(self.status);
        state.finished[self.index] = Some(std::mem::take(&mut self.held));
        while let Some(pieces) = state.finished.get_mut(state.turn).and_then(Option::take) {
            self.queue.print(state, pieces);
            state.turn += 1;
        }
        self.queue.progress.inc(1);
        self.queue.turn_passed.notify_all();
    }
}
