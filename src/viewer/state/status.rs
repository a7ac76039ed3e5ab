//! The message in the status line.

use crate::viewer::{labels, log};
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Note(String),
    Failure(String),
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        match error {
            Error::Cancelled => Self::Note("Cancelled".into()),
            error => Self::Failure(labels::error_text(&error)),
        }
    }
}

impl From<Result<String>> for Message {
    fn from(outcome: Result<String>) -> Self {
        outcome.map_or_else(Self::from, Self::Note)
    }
}

pub struct Status {
    pub message: Option<Message>,
    context: egui::Context,
}

impl Status {
    pub fn new(context: &egui::Context) -> Self {
        Self { message: None, context: context.clone() }
    }

    pub fn report(&mut self, message: impl Into<Message>) {
        match self.message.insert(message.into()) {
            Message::Note(text) => log::event(format_args!("note {text}")),
            Message::Failure(text) => log::event(format_args!("failure {text}")),
        }
        self.context.request_repaint();
    }
}
