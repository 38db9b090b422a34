//! Just enough of an SMTP server (RFC 5321), on loopback.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::AbortHandle;

#[derive(Clone, Debug, Default)]
pub struct Mail {
    pub commands: Vec<String>,
    /// Its headers and body.
    pub lines: Vec<String>,
}

pub struct MailServer {
    pub port: u16,
    offered: Arc<Mutex<Vec<Mail>>>,
    server: AbortHandle,
}

/// An empty `verdict` is never given, so the sender times out.
async fn converse(
    stream: TcpStream,
    verdict: &str,
    offered: &Mutex<Vec<Mail>>,
) -> std::io::Result<()> {
    let (reader, mut writer) = stream.into_split();
    let (mut lines, mut mail) = (BufReader::new(reader).lines(), Mail::default());
    writer.write_all(b"220 ready\r\n").await?;
    while let Some(command) = lines.next_line().await? {
        mail.commands.push(command.clone());
        let reply = match command.split(' ').next() {
            Some("EHLO") => "250-hello\r\n250 AUTH PLAIN",
            Some("AUTH") => "235 welcome",
            Some("QUIT") => "221 bye",
            Some("DATA") => {
                writer.write_all(b"354 go on\r\n").await?;
                while let Some(line) = lines.next_line().await?.filter(|line| line != ".") {
                    mail.lines.push(line);
                }
                offered.lock().unwrap().push(mail.clone());
                verdict
            }
            _ => "250 ok",
        };
        if !reply.is_empty() {
            writer.write_all(format!("{reply}\r\n").as_bytes()).await?;
        }
    }
    Ok(())
}

impl MailServer {
    /// It answers each mail with the next of `verdicts`, and then takes them all.
    pub async fn start(verdicts: &[&'static str]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (port, offered) = (listener.local_addr().unwrap().port(), Arc::<Mutex<_>>::default());
        let (mut verdicts, log) = (VecDeque::from(verdicts.to_vec()), Arc::clone(&offered));
        let server = tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                let (verdict, log) =
                    (verdicts.pop_front().unwrap_or("250 taken"), Arc::clone(&log));
                tokio::spawn(async move { converse(stream, verdict, &log).await });
            }
        });
        Self { port, offered, server: server.abort_handle() }
    }

    pub fn offered(&self) -> Vec<Mail> {
        self.offered.lock().unwrap().clone()
    }
}

impl Drop for MailServer {
    fn drop(&mut self) {
        self.server.abort();
    }
}
