//! `kshallow reproduce`

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use kshallow::runner::Plan;

use super::run::Settings;

/// Test the paper's claims, and write a report with plots and verdicts
#[derive(Args)]
pub struct Arguments {
    /// The folder for the rows and the report [default: runs/PROFILE, or runs/PROFILE-CLAIM with --only]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Test only these claims; `kshallow list` names them
    #[arg(long, value_delimiter = ',', value_name = "CLAIM,...")]
    only: Vec<String>,
    #[command(flatten)]
    settings: Settings,
}

impl Arguments {
    pub fn execute(self) -> Result<()> {
        /// Keeps the default folder's name within any file system's limit.
        const MAX_NAME: usize = 200;
        let plan = Plan::reproduce(self.settings.profile, &self.only)?;
        let name = self
            .only
            .iter()
            .fold(self.settings.profile.name().to_owned(), |name, claim| name + "-" + claim);
        let default = || Path::new("runs").join(name.chars().take(MAX_NAME).collect::<String>());
        self.settings.carry_out(&plan, &self.out.unwrap_or_else(default))
    }
}
