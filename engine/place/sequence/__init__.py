"""Few large pieces, placed one by one in a sequence, or all at once and then separated."""
