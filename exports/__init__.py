"""The papers of a plan: PDF, XLSX, JSON and the day's ZIP."""
