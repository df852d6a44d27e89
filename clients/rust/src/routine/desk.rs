//! The steps that are the same on every day.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, bail};
use tonic::Code;

use paretoshop_client::v1::{self, File, Offer, PlanKey, Run, Settings, file::Body};
use paretoshop_client::{Client, Watched};

pub struct Desk {
    pub client: Client,
    pub plant: String,
    /// The folder with the ERP's tables.
    pub exports: PathBuf,
    pub generations: u32,
}

impl Desk {
    /// The files as they are. The server tells from their names and columns what they hold.
    pub fn files(&self, names: &[&str]) -> Result<Vec<File>> {
        let read = |name: &&str| {
            let path = self.exports.join(name);
            let content = fs::read(&path).with_context(|| format!("cannot read {path:?}"))?;
            Ok(File {
                name: name.to_string(),
                body: Some(Body::Content(content)),
            })
        };
        names.iter().map(read).collect()
    }

    /// Generations give the same plans on any machine. For real work, set `time_limit` instead.
    pub fn settings(&self) -> Option<Settings> {
        Some(Settings {
            generations: Some(self.generations),
            ..Default::default()
        })
    }

    /// The same request has the same id, so starting again after a crash makes no second run.
    pub fn request_id(&self, day: &str) -> String {
        format!("{}-{day}-{}", self.plant, self.generations)
    }

    /// The plan that the plant runs by. An empty key stands for none.
    pub async fn in_force(&mut self) -> Result<PlanKey> {
        let request = v1::GetPlantRequest {
            plant: self.plant.clone(),
            ..Default::default()
        };
        let plant = match self.client.get_plant(request).await {
            Err(status) if status.code() == Code::NotFound => None,
            answer => answer?.into_inner().plant,
        };
        let adoption = plant.and_then(|plant| plant.in_force).unwrap_or_default();
        Ok(PlanKey {
            run_id: adoption.run_id,
            solution_id: adoption.solution_id,
        })
    }

    /// Follows a run to its end.
    pub async fn watch(&mut self, run: &Run) -> Result<Run> {
        let request = v1::WatchRunRequest {
            run_id: run.id.clone(),
            ..Default::default()
        };
        let mut stream = self.client.watch_run(request).await?.into_inner();
        let mut watched = Watched::default();
        while let Some(response) = stream.message().await? {
            if watched.apply(response.update.unwrap_or_default()) {
                let (generation, count) = (watched.generation(), watched.front.len());
                eprintln!("generation {generation}: a front of {count}");
            }
        }
        watched.ensure_finished()?;
        Ok(watched.run)
    }

    /// Prints the offers of a run, and takes the one that it recommends.
    pub async fn choose(&mut self, run: &Run) -> Result<PlanKey> {
        let request = v1::ListOffersRequest {
            run_id: run.id.clone(),
        };
        let offers = self.client.list_offers(request).await?.into_inner().offers;
        let id = |offer: &Offer| offer.solution.as_ref().map_or(0, |solution| solution.id);
        for offer in &offers {
            let mark = if offer.is_chosen { '*' } else { ' ' };
            println!("{mark} Plan {}: {}", id(offer), offer.name);
        }
        let Some(chosen) = offers.iter().find(|offer| offer.is_chosen) else {
            bail!("no plan was found: {}", run.message);
        };
        Ok(PlanKey {
            run_id: run.id.clone(),
            solution_id: id(chosen),
        })
    }

    /// Puts a plan in force, unless somebody has adopted another since `seen` was.
    pub async fn adopt(&mut self, plan: &PlanKey, seen: PlanKey) -> Result<()> {
        let request = v1::AdoptSolutionRequest {
            run_id: plan.run_id.clone(),
            solution_id: plan.solution_id,
            expected: Some(seen),
            ..Default::default()
        };
        self.client.adopt_solution(request).await?;
        println!("Plan {} is in force.", plan.solution_id);
        Ok(())
    }

    /// Saves a plan as a workbook, and as a result that the command line reads.
    pub async fn save(&mut self, plan: &PlanKey, day: &str) -> Result<()> {
        for format in ["xlsx", "json"] {
            let request = v1::ExportSolutionRequest {
                run_id: plan.run_id.clone(),
                solution_id: plan.solution_id,
                format: format.into(),
                ..Default::default()
            };
            let file = self
                .client
                .export_solution(request)
                .await?
                .into_inner()
                .file;
            let Some(Body::Content(content)) = file.and_then(|file| file.body) else {
                bail!("the server sent no file");
            };
            let path = format!("{day}.{format}");
            fs::write(&path, content).with_context(|| format!("cannot write {path}"))?;
            println!("Wrote {path}.");
        }
        Ok(())
    }
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        eprintln!("warning: {warning}");
    }
}
