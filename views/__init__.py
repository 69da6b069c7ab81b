"""Plans as charts, maps, scenes and tables: pure functions, shared by pages and exports."""
