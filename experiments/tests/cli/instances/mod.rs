//! The `instances` group of commands.
