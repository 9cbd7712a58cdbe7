//! A request on its way through the queue, and the guard around all work that may panic.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use express_analysis::Cancelled;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::peer::Peer;
use super::snapshot::Snapshot;

type Answer = Result<Box<dyn Any + Send>>;

pub(super) struct Job {
    /// The document whose positions the request speaks of.
    pub(super) subject: Option<Url>,
    /// The revision at which a change last interrupted it.
    pub(super) interrupted_at: Option<u64>,
    work: Box<dyn Fn(&Snapshot) -> Answer + Send>,
    reply: oneshot::Sender<Answer>,
}

impl Job {
    /// The job, and the future of its outcome. Dropping the future cancels the job.
    pub(super) fn new<R: Send + 'static>(
        subject: Option<Url>,
        work: impl Fn(&Snapshot) -> Result<R> + Send + 'static,
    ) -> (Job, impl Future<Output = Result<R>>) {
        let (reply, answer) = oneshot::channel::<Answer>();
        let work = Box::new(move |snapshot: &Snapshot| Ok(Box::new(work(snapshot)?) as _));
        let outcome = async {
            let answer = answer.await.map_err(|_| Error::internal_error())??;
            answer.downcast().map(|answer| *answer).map_err(|_| Error::internal_error())
        };
        (Job { subject, interrupted_at: None, work, reply }, outcome)
    }

    /// Answers the request, or hands it back if a change interrupted it.
    pub(super) fn run(mut self, snapshot: Snapshot, peer: &Peer) -> Option<Job> {
        if self.reply.is_closed() {
            return None;
        }
        let answer = match guarded(|| (self.work)(&snapshot)) {
            Ok(answer) => answer,
            // Salsa also interrupts a query that waited for one that panicked. Trying again shows
            // the panic itself; twice in one revision, trying again would never end.
            Err(Stop::Interrupted) if self.interrupted_at != Some(snapshot.revision) => {
                self.interrupted_at = Some(snapshot.revision);
                return Some(self);
            }
            Err(stop) => {
                drop(snapshot);
                let message = stop.report("a request", peer);
                Err(Error { message: message.into(), ..Error::internal_error() })
            }
        };
        _ = self.reply.send(answer);
        None
    }

    pub(super) fn fail(self, error: Error) {
        _ = self.reply.send(Err(error));
    }
}

/// Why some work did not finish.
pub(super) enum Stop {
    /// A change to the workspace is waiting.
    Interrupted,
    Panicked(String),
}

impl Stop {
    /// Writes a line to the client's log, and returns it.
    pub(super) fn report(&self, work: &str, peer: &Peer) -> String {
        let cause = match self {
            Stop::Interrupted => "work that it depends on failed",
            Stop::Panicked(cause) => cause,
        };
        let message = format!("{work} failed on a bug in express-lsp: {cause}");
        peer.log_error(&message);
        message
    }
}

pub(super) fn guarded<T>(work: impl FnOnce() -> T) -> std::result::Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if payload.is::<Cancelled>() {
            return Stop::Interrupted;
        }
        let text = payload.downcast_ref::<String>().map(String::as_str);
        Stop::Panicked(text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic").into())
    })
}
