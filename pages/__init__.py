"""One script for each task, and in `parts` what they are built from."""
