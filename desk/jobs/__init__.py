"""Solves run in child processes, here or on a cluster, and speak to their supervisor through files."""
