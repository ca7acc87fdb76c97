//! `kshallow draw`

use crate::commands::draw_worst;
use crate::geometry::{QueryRange, RangeShape, depths};
use crate::report::{Overlay, draw, draw_with_range};
use anyhow::{Result, bail};
use clap::Args;

use crate::cli::input::{Points, Shape, StructureFile};
use crate::cli::output::Output;

/// Draw the points and a structure on them as SVG; a rotated view from d = 3 up
#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    points: Points,
    #[command(flatten)]
    structure: StructureFile,
    #[command(flatten)]
    shape: Shape,
    /// Colour the points by their depth
    #[arg(long, conflicts_with = "structure")]
    depth: bool,
    /// In the plane, shade the halfspace A·x + B·y ≤ C
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', allow_hyphen_values = true)]
    halfspace: Vec<String>,
    /// In the plane, shade the ball with the centre (X, Y) and the radius R
    #[arg(
        long,
        value_name = "X,Y,R",
        value_delimiter = ',',
        allow_hyphen_values = true,
        conflicts_with = "halfspace"
    )]
    ball: Vec<String>,
    /// In the plane, shade the structure's worst range of --shape; for a sample, by the additive error
    #[arg(long, requires = "structure", conflicts_with_all = ["halfspace", "ball"])]
    worst: bool,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn execute(self) -> Result<()> {
        let inputs = self.structure.path().into_iter().chain([self.points.path()]);
        self.output.check(inputs)?;
        let points = self.points.read()?;
        let structure = self.structure.read(&self.points, points.len())?;
        if (self.worst || !self.halfspace.is_empty() || !self.ball.is_empty())
            && points.dimension() != 2
        {
            bail!("--ball, --halfspace and --worst need points in the plane");
        }
        if self.shape.shape == RangeShape::Ball && (self.depth || !self.halfspace.is_empty()) {
            bail!("--depth and --halfspace are about halfspaces; leave out `--shape ball`");
        }
        let depths = self.depth.then(|| depths(&points)).transpose()?;
        let overlay = match &structure {
            Some(structure) => Overlay::Structure(structure),
            None => depths.as_deref().map_or(Overlay::None, Overlay::Depths),
        };
        let shaded = |shape, texts| {
            draw_with_range(&points, overlay, &QueryRange::from_decimals(shape, texts)?)
        };
        self.output.write(&match (&structure, self.halfspace.len(), self.ball.len()) {
            (Some(structure), ..) if self.worst => draw_worst(&points, structure, self.shape.shape),
            (_, 0, 0) => draw(&points, overlay),
            (_, 3, _) => shaded(RangeShape::Halfspace, &self.halfspace),
            (_, _, 3) => shaded(RangeShape::Ball, &self.ball),
            (_, 0, _) => bail!("--ball takes three numbers, X,Y,R"),
            _ => bail!("--halfspace takes three numbers, A,B,C"),
        }?)
    }
}
