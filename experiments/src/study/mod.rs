//! Study files, and the instances and runs that they ask for.
