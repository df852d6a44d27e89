//! Solves a shop on a paretoshop server.
//!
//! The front goes to standard error as it changes. The solution with the shortest makespan goes
//! to standard output, as a result that `paretoshop check` reads.

use std::{collections::BTreeMap, env, fs, process::ExitCode};

use anyhow::{Context, Result, anyhow, bail, ensure};
use prost_reflect::{DescriptorPool, DynamicMessage};
use serde_json::{Value, json};
use tonic::{Request, Status, Streaming, metadata::AsciiMetadataValue, transport::Endpoint};

use v1::orchestrator_service_client::OrchestratorServiceClient;
use v1::{GetSolutionRequest, Run, RunState, Settings, Shop, Solution};
use v1::{SolveRequest, SolveResponse};

mod v1 {
    tonic::include_proto!("paretoshop.v1");
    pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");
}

/// The solutions on a front, by id.
type Front = BTreeMap<u32, Solution>;

/// The schedule of a large shop is over gRPC's default of 4 MiB.
const MAX_MESSAGE_BYTES: usize = 256 << 20;

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let Err(error) = solve().await else {
        return ExitCode::SUCCESS;
    };
    match error.downcast_ref::<Status>() {
        Some(status) => eprintln!("error: {}", status.message()),
        None => eprintln!("error: {error:#}"),
    }
    ExitCode::FAILURE
}

async fn solve() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [address, path, generations] = arguments.as_slice() else {
        bail!("usage: paretoshop-client HOST:PORT SHOP.json GENERATIONS");
    };
    let shop = read_shop(path).with_context(|| format!("cannot read a shop from {path}"))?;
    let generations = generations.parse().context("GENERATIONS is a count")?;
    let bearer = bearer()?;

    let channel = Endpoint::from_shared(format!("http://{address}"))?
        .connect()
        .await
        .with_context(|| format!("cannot reach {address}"))?;
    let authorize = move |mut call: Request<()>| {
        if let Some(bearer) = &bearer {
            call.metadata_mut().insert("authorization", bearer.clone());
        }
        Ok(call)
    };
    let mut client = OrchestratorServiceClient::with_interceptor(channel, authorize)
        .max_decoding_message_size(MAX_MESSAGE_BYTES);

    let request = SolveRequest {
        shop: Some(shop),
        settings: Some(Settings {
            generations: Some(generations),
            ..Settings::default()
        }),
        ..SolveRequest::default()
    };
    let (run, front) = follow(client.solve(request).await?.into_inner()).await?;

    let shortest = front
        .values()
        .min_by(|a, b| a.objectives["makespan"].total_cmp(&b.objectives["makespan"]))
        .ok_or_else(|| anyhow!("the front is empty: {}", run.message))?;
    let request = GetSolutionRequest {
        run_id: run.id,
        solution_id: shortest.id,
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

fn bearer() -> Result<Option<AsciiMetadataValue>> {
    let Ok(token) = env::var("PARETOSHOP_TOKEN") else {
        return Ok(None);
    };
    let header = format!("Bearer {token}").parse();
    Ok(Some(header.context("PARETOSHOP_TOKEN is not ASCII text")?))
}

/// Applies each update to a copy of the front, until the run ends.
async fn follow(mut stream: Streaming<SolveResponse>) -> Result<(Run, Front)> {
    let (mut run, mut front) = (Run::default(), Front::new());
    while let Some(response) = stream.message().await? {
        let update = response.update.unwrap_or_default();
        let changed = !update.added.is_empty() || !update.removed.is_empty();
        run = update.run.unwrap_or_default();
        if update.snapshot {
            front.clear();
        }
        for id in &update.removed {
            front.remove(id);
        }
        front.extend(update.added.into_iter().map(|added| (added.id, added)));
        if changed {
            print_front(&run, &front);
        }
    }
    ensure!(run.state() == RunState::Finished, "{}", run.message);
    Ok((run, front))
}

fn print_front(run: &Run, front: &Front) {
    let generation = run.progress.as_ref().map_or(0, |now| now.generation);
    eprintln!("generation {generation}");
    for (id, solution) in front {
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
