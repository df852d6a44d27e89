//! Wednesday: a rush order comes in, and a mill fails.

use anyhow::{Result, ensure};

use paretoshop_client::v1::{self, PlanKey, Run};

use crate::desk::{Desk, warn};

const NOW: &str = "2027-03-03T09:30";
/// Two hours, in the shop's unit.
const FREEZE: f64 = 120.0;

pub async fn work(desk: &mut Desk) -> Result<()> {
    let seen = desk.in_force().await?;
    promise(desk).await?;

    println!("\n== Wednesday's plan");
    let run = replan(desk).await?;
    let run = desk.watch(&run).await?;
    let plan = desk.choose(&run).await?;
    assess(desk, &plan).await?;
    check(desk, &run).await?;
    desk.adopt(&plan, seen).await?;
    desk.save(&plan, "wednesday").await
}

/// The plant's plan in force, with today's files. The server still has Monday's other tables.
fn today(desk: &Desk, files: &[&str]) -> Result<v1::ReplanSolutionRequest> {
    Ok(v1::ReplanSolutionRequest {
        plant: desk.plant.clone(),
        now_date: NOW.into(),
        files: desk.files(files)?,
        settings: desk.settings(),
        ..Default::default()
    })
}

async fn promise(desk: &mut Desk) -> Result<()> {
    println!("\n== Dates for the rush order");
    let request = v1::PromiseOrderRequest {
        replan: Some(today(desk, &["orders_wednesday.csv"])?),
        with_dates: true,
        ..Default::default()
    };
    let answer = desk.client.promise_order(request).await?.into_inner();
    warn(&answer.warnings);
    for option in answer.options {
        let (order, date) = (&answer.order, option.finish_date);
        let (delayed, late) = (option.delayed.len(), option.made_late.len());
        println!("{order} by {date}: {delayed} delayed, {late} made late");
    }
    Ok(())
}

async fn replan(desk: &mut Desk) -> Result<Run> {
    let files = [
        "orders_wednesday.csv",
        "progress_wednesday.csv",
        "breakdown.csv",
    ];
    let request = v1::ReplanSolutionRequest {
        freeze: FREEZE,
        request_id: desk.request_id("wednesday"),
        ..today(desk, &files)?
    };
    let created = desk.client.replan_solution(request).await?.into_inner();
    let run = created.run.unwrap_or_default();
    warn(&created.warnings);
    if let Some(origin) = &run.origin {
        warn(&origin.notes);
    }
    Ok(run)
}

/// Says what the plan does to customers.
async fn assess(desk: &mut Desk, plan: &PlanKey) -> Result<()> {
    let request = v1::AssessSolutionRequest {
        run_id: plan.run_id.clone(),
        solution_id: plan.solution_id,
    };
    let answer = desk.client.assess_solution(request).await?.into_inner();
    for sentence in answer.sentences {
        println!("{sentence}");
    }
    Ok(())
}

async fn check(desk: &mut Desk, run: &Run) -> Result<()> {
    let request = v1::CheckSolutionsRequest {
        run_id: run.id.clone(),
        ..Default::default()
    };
    let checked = desk.client.check_solutions(request).await?.into_inner();
    for fault in &checked.faults {
        eprintln!("{}", fault.message);
    }
    ensure!(checked.fault_count == 0, "the plans do not pass the check");
    println!("Plans checked: {}. All are valid.", checked.solution_count);
    Ok(())
}
