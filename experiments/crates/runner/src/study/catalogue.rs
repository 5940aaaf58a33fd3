//! The solvers that a study can name: the built-in algorithms, and those that it declares.

use std::collections::HashMap;
use std::sync::Arc;

use schedlab::algorithms;
use schedlab_base::escape::excerpt;
use schedlab_base::names;

use super::solver::{Solver, normal_name, split_name};

#[derive(Default)]
pub(super) struct Catalogue {
    pub(super) declared: Vec<Arc<Solver>>,
    /// A plain name stands for its whole grid, and a name with parameters for one point.
    by_name: HashMap<String, Vec<Arc<Solver>>>,
}

impl Catalogue {
    /// Declares the points of one solver's grid, and returns them.
    pub(super) fn add(&mut self, grid: Vec<Solver>) -> Result<Vec<Arc<Solver>>, String> {
        let grid: Vec<Arc<Solver>> = grid.into_iter().map(Arc::new).collect();
        let plain_name = grid[0].plain_name();
        let taken = |name| format!("there is already an algorithm named `{}`", excerpt(name));
        if algorithms::by_name(plain_name).is_some() && !grid[0].is_built_in() {
            return Err(taken(plain_name));
        }
        let points = grid.iter().filter(|point| point.name() != plain_name);
        let points = points.map(|point| (point.name(), vec![Arc::clone(point)]));
        for (name, solvers) in [(plain_name, grid.clone())].into_iter().chain(points) {
            if self.by_name.insert(normal_name(name), solvers).is_some() {
                return Err(taken(name));
            }
        }
        self.declared.extend_from_slice(&grid);
        Ok(grid)
    }

    /// At least one solver.
    pub(super) fn find(&self, name: &str) -> Result<Vec<Arc<Solver>>, String> {
        if let Some(declared) = self.by_name.get(&normal_name(name)) {
            return Ok(declared.clone());
        }
        let (plain_name, settings) = split_name(name).unwrap_or((name, Vec::new()));
        match algorithms::by_name(plain_name) {
            Some(algorithm) => Ok(vec![Arc::new(Solver::tuned(algorithm, &settings)?)]),
            None => Err(self.unknown(name)),
        }
    }

    fn unknown(&self, name: &str) -> String {
        let is_point = name.contains('[');
        let declared = self.declared.iter().map(|solver| match is_point {
            true => solver.name(),
            false => solver.plain_name(),
        });
        let declared = declared.filter(|name| algorithms::by_name(name).is_none());
        let built_in = algorithms::all().iter().map(|algorithm| algorithm.name());
        let mut valid: Vec<&str> = built_in.chain(declared).collect();
        valid.dedup();
        names::unknown("algorithm", name, valid)
    }
}
