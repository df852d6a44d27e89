//! A planner's routine on the exports in `examples/plant`, by RPCs alone.
//!
//! The server reads the files and writes the workbooks. Answers go to standard output, and
//! progress and warnings to standard error. The plans are saved in the current folder.

use std::{env, process::ExitCode};

use anyhow::{Context, Result, bail};

use paretoshop_client::{connect, run_program};

mod desk;
mod monday;
mod wednesday;

fn main() -> ExitCode {
    run_program(routine())
}

async fn routine() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [address, plant, exports, generations] = arguments.as_slice() else {
        bail!("usage: paretoshop-routine HOST:PORT PLANT FOLDER GENERATIONS");
    };
    let mut desk = desk::Desk {
        plant: plant.clone(),
        exports: exports.into(),
        generations: generations.parse().context("GENERATIONS is a count")?,
        client: connect(address).await?,
    };
    monday::work(&mut desk).await?;
    wednesday::work(&mut desk).await
}
