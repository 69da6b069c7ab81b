"""Parts of a load, taken out and packed back by a learnt policy. A population of them is bred towards fewer moves."""
