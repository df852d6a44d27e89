//! Solves a shop on a paretoshop server.
//!
//! The front goes to standard error as it changes. The solution with the shortest makespan goes
//! to standard output, as a result that `paretoshop check` reads.

use std::{collections::BTreeMap, env, fs, process::ExitCode};

use anyhow::{Context, Result, anyhow, bail};
use prost_reflect::{DescriptorPool, DynamicMessage};
use serde_json::{Value, json};

use paretoshop_client::v1::{self, GetSolutionRequest, Settings, Shop, Solution, SolveRequest};
use paretoshop_client::{Watched, connect, run_program};

fn main() -> ExitCode {
    run_program(solve())
}

async fn solve() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [address, path, generations] = arguments.as_slice() else {
        bail!("usage: paretoshop-client HOST:PORT SHOP.json GENERATIONS");
    };
    let shop = read_shop(path).with_context(|| format!("cannot read a shop from {path}"))?;
    let generations = generations.parse().context("GENERATIONS is a count")?;
    let mut client = connect(address).await?;

    let request = SolveRequest {
        shop: Some(shop),
        settings: Some(Settings {
            generations: Some(generations),
            ..Default::default()
        }),
        ..Default::default()
    };
    let mut stream = client.solve(request).await?.into_inner();
    let mut watched = Watched::default();
    while let Some(response) = stream.message().await? {
        if watched.apply(response.update.unwrap_or_default()) {
            print_front(&watched);
        }
    }
    watched.ensure_finished()?;

    let Watched { run, front } = watched;
    let shortest = front
        .values()
        .min_by(|a, b| a.objectives["makespan"].total_cmp(&b.objectives["makespan"]))
        .ok_or_else(|| anyhow!("the front is empty: {}", run.message))?;
    let request = GetSolutionRequest {
        run_id: run.id,
        solution_id: shortest.id,
        ..Default::default()
    };
    let response = client.get_solution(request).await?.into_inner();
    println!("{:#}", to_result(&response.solution.unwrap_or_default()));
    Ok(())
}

/// A shop file is the protobuf JSON form of `Shop`, which prost reads through its descriptor.
fn read_shop(path: &str) -> Result<Shop> {
    let descriptor = DescriptorPool::decode(v1::DESCRIPTORS)?
        .get_message_by_name("paretoshop.v1.Shop")
        .expect("the protos define Shop");
    let json: Value = serde_json::from_slice(&fs::read(path)?)?;
    Ok(DynamicMessage::deserialize(descriptor, json)?.transcode_to()?)
}

fn print_front(watched: &Watched) {
    eprintln!("generation {}", watched.generation());
    for (id, solution) in &watched.front {
        eprint!("  #{id}");
        for (name, value) in BTreeMap::from_iter(&solution.objectives) {
            eprint!(" {name}={value}");
        }
        eprintln!();
    }
}

fn to_result(solution: &Solution) -> Value {
    let rows = solution.schedule.iter().map(|row| {
        json!({
            "job": row.job, "operation": row.operation, "machine": row.machine,
            "start": row.start, "end": row.end,
            "setup": row.setup, "setup_start": row.setup_start,
        })
    });
    json!({
        "format_version": 1,
        "solutions": [{
            "id": solution.id,
            "objectives": solution.objectives,
            "schedule": Value::from_iter(rows),
        }],
    })
}
