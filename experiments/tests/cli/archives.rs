//! Archives and their audit.
