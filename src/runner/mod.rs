//! Experiments: from TOML files to jobs, and from jobs to stored rows.
//!
//! ```no_run
//! use kshallow::runner::{Plan, Profile, Shard};
//!
//! let folder = std::path::Path::new("runs/sheffer");
//! Plan::reproduce(Profile::Quick, &["sheffer".to_owned()])?.run(folder, Shard::WHOLE, || {})?;
//! for verdict in kshallow::report::write(folder)?.verdicts {
//!     println!("{}: {}", verdict.case, verdict.verdict);
//! }
//! # Ok::<(), kshallow::Error>(())
//! ```

mod experiment;
mod external;
mod fingerprint;
mod forecast;
pub mod gate;
mod hunt;
mod input;
mod job;
mod plan;
mod progress;
mod queue;
mod tasks;

pub use self::experiment::Profile;
pub use self::external::{BuildResult, Builder};
#[doc(hidden)]
pub use self::fingerprint::set_library;
pub(crate) use self::hunt::hunt_pictures;
pub use self::hunt::{Hunt, Hunted};
#[doc(hidden)]
pub use self::hunt::{KeptFailure, Scored};
pub(crate) use self::job::MAX_JOBS;
pub use self::plan::Plan;
pub(crate) use self::progress::Progress;
pub(crate) use self::tasks::WorstCase;
pub use crate::rows::{Failure, Shard};
#[doc(hidden)]
pub use crate::rows::{Row, Rows};
