//! The search for worst cases.
