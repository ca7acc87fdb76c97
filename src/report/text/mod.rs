//! Findings as short tables of text, for a terminal. The page and LaTeX show some of them too.

pub(super) mod comparison;
pub(super) mod listing;
pub(super) mod overview;
pub(super) mod standings;
pub(super) mod verdicts;
