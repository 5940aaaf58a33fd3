//! Families of the user's own.
