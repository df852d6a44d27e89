//! A connection that sends the token in `PARETOSHOP_TOKEN` with every call.

use std::env;

use anyhow::{Context, Result};
use tonic::metadata::AsciiMetadataValue;
use tonic::service::{Interceptor, interceptor::InterceptedService};
use tonic::transport::{Channel, Endpoint};
use tonic::{Request, Status};

use crate::v1::orchestrator_service_client::OrchestratorServiceClient;

pub type Client = OrchestratorServiceClient<InterceptedService<Channel, Bearer>>;

/// The schedule of a large shop is over gRPC's default of 4 MiB.
const MAX_MESSAGE_BYTES: usize = 256 << 20;

pub async fn connect(address: &str) -> Result<Client> {
    let bearer = Bearer::from_environment()?;
    let channel = Endpoint::from_shared(format!("http://{address}"))?
        .connect()
        .await
        .with_context(|| format!("cannot reach {address}"))?;
    let client = OrchestratorServiceClient::with_interceptor(channel, bearer);
    Ok(client.max_decoding_message_size(MAX_MESSAGE_BYTES))
}

#[derive(Clone)]
pub struct Bearer(Option<AsciiMetadataValue>);

impl Bearer {
    fn from_environment() -> Result<Self> {
        let token = env::var("PARETOSHOP_TOKEN").ok();
        let header = token.map(|token| format!("Bearer {token}").parse());
        let header = header.transpose();
        Ok(Self(header.context("PARETOSHOP_TOKEN is not ASCII text")?))
    }
}

impl Interceptor for Bearer {
    fn call(&mut self, mut call: Request<()>) -> Result<Request<()>, Status> {
        if let Some(header) = &self.0 {
            call.metadata_mut().insert("authorization", header.clone());
        }
        Ok(call)
    }
}
