"""Pieces of pages. Streamlit does not list this folder."""
