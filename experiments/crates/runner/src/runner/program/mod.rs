//! Runs solvers that are programs, by the protocol of `docs/your-own-solver.md`.

mod algorithm;
mod conversation;
mod log;
mod pool;
mod protocol;
mod row;
mod session;
mod warm_up;

pub use self::algorithm::ProgramAlgorithm;
pub use self::pool::Programs;
pub use self::protocol::fault_of;
