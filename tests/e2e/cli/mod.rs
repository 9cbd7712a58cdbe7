//! The commands `check`, `explain` and `fmt`, and the files and settings that they read.
