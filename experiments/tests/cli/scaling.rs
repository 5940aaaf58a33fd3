//! Scaling verdicts.
