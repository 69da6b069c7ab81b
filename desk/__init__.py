"""What a planner does: import, run, edit, release."""
