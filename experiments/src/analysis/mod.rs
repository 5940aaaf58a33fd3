//! Statistics over the tables.
