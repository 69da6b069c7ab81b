"""People's files, read into records, with every row's faults."""
