//! Writes instances and solved fronts.
