//! Every algorithm and family against simpler methods, on seeded instances.

mod areas;
mod baselines;
mod certificates;
mod criteria;
mod exact;
mod families;
mod findings;
mod forgeries;
mod heuristics;
mod limits;
mod packings;
mod polynomial;
mod priority_rules;
mod sums;
mod support;
