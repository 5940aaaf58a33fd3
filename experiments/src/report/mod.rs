//! The report, its figures and the exported tables.
