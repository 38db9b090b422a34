use almoner_core::accounts::session;
use almoner_core::jobs::Progress;
use almoner_core::prelude::*;

use super::terminal::{say, showing};
use super::{operator, serve};
use crate::demo::{self, Plan};
use crate::system::System;

#[derive(clap::Args)]
pub struct Args {
    /// How many home-care recipients to invent, the named stories' among them.
    #[arg(long, default_value_t = 24, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    recipients: u32,
    /// The same seed gives the same data.
    #[arg(long, default_value_t = 1, value_name = "S")]
    seed: u64,
    /// Make the data and stop.
    #[arg(long)]
    no_serve: bool,
    #[command(flatten)]
    serve: serve::Args,
}

pub async fn run(system: &System, args: Args) -> Result<()> {
    let listener = if args.no_serve { None } else { Some(serve::bind(&args.serve).await?) };
    if !demo::is_demo(&system.app).await? {
        let (plan, progress) =
            (Plan { recipients: args.recipients as usize, seed: args.seed }, Progress::default());
        let password = showing(
            "Inventing October 2025 to September 2026",
            &progress,
            demo::build(system, &plan, &progress),
        )
        .await?;
        say!("Every role has a user of its name, such as payroll_clerk, provider and recipient.")?;
        say!("Their password, shown only now: {password}\n")?;
    }
    let tx = system.app.begin(&operator()).await?;
    let token = session::issue_for(&tx, "admin", Minutes(12 * 60)).await?.access_token;
    tx.commit().await?;

    let address = listener.as_ref().map_or(Ok(args.serve.listen.clone()), |listener| {
        listener.http.local_addr().map(|address| address.to_string())
    })?;
    let program = format!(
        "{} --data '{}'",
        std::env::args().next().unwrap_or_else(|| "almoner".into()),
        system.app.data_dir.display()
    );
    say!("API:      http://{address}/graphql")?;
    say!("GraphiQL: http://{address}/graphiql")?;
    say!("Portal:   http://{address}/portal")?;
    if let Some(sql) = listener.as_ref().and_then(|listeners| listeners.sql.as_ref()) {
        say!("SQL:      postgresql://analyst@{}/almoner", sql.address()?)?;
    }
    say!("Token:    {token}\n")?;
    say!("Three things to try, with TOKEN set to that:\n")?;
    let query = "{ payments(first: 1) { nodes { gross net statement { providerName deductions { kind amount explanation { steps } } } } } }";
    say!(
        "  curl http://{address}/graphql -H \"Authorization: Bearer $TOKEN\" -H 'Content-Type: application/json' -d '{{\"query\": \"{query}\"}}'\n"
    )?;
    say!(
        "  {program} sql 'SELECT county_name, sum(gross) AS gross FROM payments JOIN organizations USING (organization_id) GROUP BY 1 ORDER BY 1'\n"
    )?;
    say!(
        "  {program} report run payroll_register --param from=2026-09-01 --param to=2026-09-30 --out register.xlsx\n"
    )?;
    match listener {
        Some(listener) => serve::serve(system, listener, args.serve).await,
        None => Ok(()),
    }
}
