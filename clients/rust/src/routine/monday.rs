//! Monday: plan from the ERP's tables, hand the plan out, and ask about it.

use anyhow::Result;

use paretoshop_client::v1::{self, PlanKey, Run};

use crate::desk::{Desk, warn};

const TABLES: &[&str] = &[
    "orders.csv",
    "routings.csv",
    "work_centres.csv",
    "crews.csv",
    "shifts.csv",
    "holidays.csv",
];

pub async fn work(desk: &mut Desk) -> Result<()> {
    println!("== Monday's plan");
    let seen = desk.in_force().await?;
    let run = create_plan(desk).await?;
    let run = desk.watch(&run).await?;
    let plan = desk.choose(&run).await?;
    desk.adopt(&plan, seen).await?;
    desk.save(&plan, "monday").await?;

    explain(desk, &plan).await?;
    list_remedies(desk).await?;
    assess_risk(desk).await
}

async fn create_plan(desk: &mut Desk) -> Result<Run> {
    let request = v1::CreatePlanRequest {
        plant: desk.plant.clone(),
        files: desk.files(TABLES)?,
        reading: Some(v1::ReadOptions {
            start: "2027-03-01 06:00".into(),
            unit: "minutes".into(),
            ..Default::default()
        }),
        settings: desk.settings(),
        request_id: desk.request_id("monday"),
        ..Default::default()
    };
    let created = desk.client.create_plan(request).await?.into_inner();
    warn(&created.warnings);
    Ok(created.run.unwrap_or_default())
}

async fn explain(desk: &mut Desk, plan: &PlanKey) -> Result<()> {
    println!("\n== Why orders are late");
    let request = v1::ExplainSolutionRequest {
        run_id: plan.run_id.clone(),
        solution_id: plan.solution_id,
        with_dates: true,
        ..Default::default()
    };
    let answer = desk.client.explain_solution(request).await?.into_inner();
    let explanation = answer.explanation.unwrap_or_default();
    println!("{}", explanation.summary);
    for late in explanation.orders {
        let (job, date, reason) = (late.job, late.completion_date, late.reason);
        println!("{job} is complete at {date}. {reason}");
    }
    Ok(())
}

/// The plant's plan in force, with nothing changed.
fn as_it_stands(desk: &Desk) -> Option<v1::ReplanSolutionRequest> {
    Some(v1::ReplanSolutionRequest {
        plant: desk.plant.clone(),
        settings: desk.settings(),
        ..Default::default()
    })
}

async fn list_remedies(desk: &mut Desk) -> Result<()> {
    println!("\n== Remedies");
    let request = v1::ExpediteOrdersRequest {
        replan: as_it_stands(desk),
        // Ranking what one more machine or person would gain takes many more searches.
        skip_gains: true,
        ..Default::default()
    };
    let answer = desk.client.expedite_orders(request).await?.into_inner();
    for remedy in answer.remedies {
        println!("For {:.2}: {}", remedy.price, remedy.summary);
    }
    for note in answer.notes {
        println!("{note}");
    }
    Ok(())
}

async fn assess_risk(desk: &mut Desk) -> Result<()> {
    println!("\n== The dates most at risk");
    let request = v1::AssessRiskRequest {
        replan: as_it_stands(desk),
        with_dates: true,
        ..Default::default()
    };
    let answer = desk.client.assess_risk(request).await?.into_inner();
    let outlook = answer.outlook.unwrap_or_default();
    for order in outlook.orders.iter().take(5) {
        let Some(chance) = order.chance else { continue };
        let (job, percent, date) = (&order.job, 100.0 * chance, &order.safe_finish_date);
        println!("{job} is on time in {percent:.0}% of trials. A safe date is {date}.");
    }
    if let Some(robust) = answer.robust {
        let (before, after) = (outlook.mean_late_orders, robust.mean_late_orders);
        println!("On average {before:.1} orders are late, and in a robust plan {after:.1}.");
    }
    for assumption in answer.assumptions {
        println!("{assumption}");
    }
    Ok(())
}
