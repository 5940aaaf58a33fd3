//! The `studies` group of commands.
