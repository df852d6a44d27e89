//! What both programs share: the generated API, a connection, and a copy of a run's front.

use std::process::ExitCode;

use anyhow::Result;
use tonic::Status;

mod connection;
mod watched;

pub use connection::{Client, connect};
pub use watched::Watched;

pub mod v1 {
    tonic::include_proto!("paretoshop.v1");
    pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");
}

/// Runs a program to its end, and prints its error, if any.
pub fn run_program(program: impl Future<Output = Result<()>>) -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .expect("a runtime on this thread");
    let Err(error) = runtime.block_on(program) else {
        return ExitCode::SUCCESS;
    };
    match error.downcast_ref::<Status>() {
        Some(status) => eprintln!("error: {}", status.message()),
        None => eprintln!("error: {error:#}"),
    }
    ExitCode::FAILURE
}
