//! Serves the page, and hands each job to a child.

use std::io::{self, Cursor, Read, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::thread;

use tiny_http::{Header, Method, Request, Response, Server};

use super::child::Children;
use super::guard::{self, Guard};
use super::{Limits, examples};

/// The most bytes in a job: the program, its other files and its input together.
const LARGEST_JOB: usize = 4 << 20;

const STYLES: [&str; 2] = [bindery_calculi::STYLE, include_str!("assets/page.css")];
const SCRIPTS: [&str; 6] = [
    include_str!("assets/highlight.js"),
    include_str!("assets/indent.js"),
    include_str!("assets/editor.js"),
    include_str!("assets/completer.js"),
    include_str!("assets/stepper.js"),
    include_str!("assets/page.js"),
];

type Reply = Response<Cursor<Vec<u8>>>;

pub fn serve(port: u16, limits: Limits) -> io::Result<()> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .map_err(|error| io::Error::other(format!("cannot listen on port {port}: {error}")))?;
    let address = listener.local_addr()?;
    let shared = Arc::new((Guard::new(address.port())?, Children::new(limits)?));
    let server = Server::from_listener(listener, None).map_err(io::Error::other)?;
    let _ = writeln!(io::stdout(), "http://{address}/?token={}", shared.0.token);
    let _ = writeln!(io::stderr(), "Open that address in a browser. Ctrl-C stops the playground.");
    loop {
        let (request, shared) = (server.recv()?, shared.clone());
        // If no thread can be had, the request is dropped, which answers it with status 500.
        let _ = thread::Builder::new().spawn(move || handle(request, &shared.0, &shared.1));
    }
}

fn handle(mut request: Request, guard: &Guard, children: &Children) {
    let reply = match guard.admit(&request) {
        Ok(()) => {
            route(&mut request, children).unwrap_or_else(|error| plain(500, &error.to_string()))
        }
        Err(reason) => plain(403, reason),
    };
    // tiny_http discards an unread body through a buffer of the size that the request claims,
    // and would abort if that cannot be allocated. Such a connection is answered and abandoned.
    if request.body_length().is_some_and(|length| length > 16 * LARGEST_JOB) {
        std::mem::forget(request.upgrade("HTTP/1.1", reply));
    } else {
        let _ = request.respond(reply);
    }
}

fn route(request: &mut Request, children: &Children) -> io::Result<Reply> {
    let path = request.url().split('?').next().unwrap_or_default();
    Ok(match (request.method(), path) {
        (Method::Get | Method::Head, "/") => page()?,
        (Method::Get, "/examples") => reply(200, "application/json", examples::all().to_string()),
        (Method::Post, "/job") => {
            let mut job = Vec::new();
            let claimed = request.body_length().unwrap_or(0);
            if claimed <= LARGEST_JOB {
                request.as_reader().take(LARGEST_JOB as u64 + 1).read_to_end(&mut job)?;
            }
            match claimed.max(job.len()) {
                ..=LARGEST_JOB => reply(
                    200,
                    "application/json",
                    children.run(&job, guard::parameter(request, "queue"))?.to_string(),
                ),
                _ => plain(413, "A program and its input may be at most 4 MiB together."),
            }
        }
        _ => plain(404, "There is nothing at this address."),
    })
}

/// One document that holds all its assets, of which the browser will run no other script.
fn page() -> io::Result<Reply> {
    let nonce = guard::secret()?;
    let assets = format!(
        "<style nonce=\"{nonce}\">\n{}</style>\n<script nonce=\"{nonce}\" \
         type=\"module\">\n{}</script>",
        STYLES.concat(),
        SCRIPTS.concat(),
    );
    let policy = format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src \
         'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    );
    let html = include_str!("assets/page.html").replace("<!-- assets -->", &assets);
    Ok(reply(200, "text/html; charset=utf-8", html)
        .with_header(header("Content-Security-Policy", &policy)))
}

fn plain(status: u16, message: &str) -> Reply {
    reply(status, "text/plain; charset=utf-8", format!("{message}\n"))
}

fn reply(status: u16, content_type: &str, body: String) -> Reply {
    Response::from_data(body)
        .with_status_code(status)
        .with_chunked_threshold(usize::MAX)
        .with_header(header("Content-Type", content_type))
        .with_header(header("X-Content-Type-Options", "nosniff"))
        .with_header(header("Referrer-Policy", "same-origin"))
        .with_header(header("Cache-Control", "no-store"))
}

fn header(name: &str, value: &str) -> Header {
    Header::from_bytes(name, value).expect("headers are ASCII")
}
