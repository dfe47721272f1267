//! Incremental evaluators: solutions that price a change without being evaluated again.
