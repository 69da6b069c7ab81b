"""The installation: its queue, tokens, backups and settings."""

import streamlit as st

st.title("Admin")
