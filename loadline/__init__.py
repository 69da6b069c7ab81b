"""Loadline: load plans that are legal at the depot and after every stop."""
