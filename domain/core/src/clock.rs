//! The only place that reads the system time.

use std::sync::{Arc, Mutex, PoisonError};

use chrono::{TimeDelta, Utc};

use crate::values::Instant;

#[derive(Clone, Debug)]
pub struct Clock(Arc<Mutex<Mode>>);

#[derive(Clone, Copy, Debug)]
enum Mode {
    Running { ahead: TimeDelta },
    Stopped(Instant),
}

#[allow(clippy::disallowed_methods)]
impl Clock {
    pub fn system() -> Self {
        Self(Arc::new(Mutex::new(Mode::Running { ahead: TimeDelta::zero() })))
    }

    pub fn stopped_at(now: Instant) -> Self {
        Self(Arc::new(Mutex::new(Mode::Stopped(now))))
    }

    pub fn now(&self) -> Instant {
        match *self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            Mode::Running { ahead } => Instant::new(Utc::now() + ahead),
            Mode::Stopped(now) => now,
        }
    }

    pub fn stop_at(&self, now: Instant) {
        self.set(Mode::Stopped(now));
    }

    /// Runs at the system clock's pace, this far ahead of it.
    pub fn run_ahead(&self, ahead: TimeDelta) {
        self.set(Mode::Running { ahead });
    }

    fn set(&self, mode: Mode) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = mode;
    }
}
