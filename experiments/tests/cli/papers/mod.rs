//! The `papers` group of commands.
