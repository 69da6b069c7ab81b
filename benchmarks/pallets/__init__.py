"""ORTEC's real days of pallet freight."""
