"""Parts of a load, taken out and packed back by a learnt policy. Walks over them race towards fewer moves."""
