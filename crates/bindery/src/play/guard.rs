//! Decides whether a request comes from the playground's own page.
//!
//! The token keeps out other users of the machine. The `Host` check keeps out a site whose name
//! has been pointed at loopback, and the `Origin` check a site that has learnt the token.

use std::io;

use tiny_http::Request;

pub struct Guard {
    pub token: String,
    port: u16,
}

/// 128 random bits, in hexadecimal.
pub fn secret() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| io::Error::other(format!("no random numbers: {error}")))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

/// The value that a request's query gives to a name.
pub fn parameter<'a>(request: &'a Request, name: &str) -> Option<&'a str> {
    let (_, query) = request.url().split_once('?')?;
    query.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
}

impl Guard {
    pub fn new(port: u16) -> io::Result<Guard> {
        Ok(Guard { token: secret()?, port })
    }

    /// The error says why the request is refused.
    pub fn admit(&self, request: &Request) -> Result<(), &'static str> {
        let values = |name| {
            let headers = request.headers().iter().filter(move |header| header.field.equiv(name));
            headers.map(|header| header.value.as_str())
        };
        let host = match values("Host").collect::<Vec<_>>()[..] {
            [host] if self.is_own(host) => host,
            _ => return Err("The playground answers only as 127.0.0.1 or localhost."),
        };
        if values("Origin").any(|origin| origin.strip_prefix("http://") != Some(host)) {
            return Err("The playground answers only its own page.");
        }
        match parameter(request, "token") {
            Some(token) if equal_in_constant_time(token, &self.token) => Ok(()),
            _ => {
                Err("The token is missing or wrong. Open the address that `bindery play` printed.")
            }
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        port == self.port.to_string()
            && (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
    }
}

fn equal_in_constant_time(left: &str, right: &str) -> bool {
    let differences =
        left.bytes().zip(right.bytes()).fold(0, |all, (left, right)| all | (left ^ right));
    left.len() == right.len() && differences == 0
}
