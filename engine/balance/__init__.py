"""Keep a load legal after every drop, with the fewest units removed and moved."""
