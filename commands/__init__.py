"""The commands behind `loadline`."""
