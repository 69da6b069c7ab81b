"""Invented, believable days: one for each planner. No real company, person or order is in them."""
