//! The `reports` group of commands.
