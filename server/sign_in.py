"""Who is at the keyboard: the provider's word through `st.login`, or without sign-in the system's user."""

import getpass
import logging
from time import time
from typing import NoReturn

import streamlit as st

from desk.access import User
from desk.config import SignIn
from views.text import plain

log = logging.getLogger("loadline.sign_in")


def signed_in_user(sign_in: SignIn | None) -> User:
    """Ends the page's run, with a way to sign in, unless a known user is signed in."""
    if sign_in is None:
        return local_user()
    claims = st.user.to_dict()
    if not claims.get("is_logged_in"):
        _turn_away("Sign in with your company account to see and plan loads.", signed_in=False)
    if time() - float(str(claims.get("iat", 0))) > sign_in.hours * 3600:
        _turn_away("Your sign-in has run out. Sign in again.", signed_in=False)
    name = str(claims.get(sign_in.claim) or "").lower()
    if sign_in.claim == "email" and str(claims.get("email_verified")).lower() == "false":
        _turn_away("Your provider has not verified your email address.", signed_in=True)
    if (role := sign_in.role_of(name)) is None:
        log.warning("%r signed in, but has no role.", name)
        _turn_away(f"{name or 'This account'} has no role here. Ask an admin to add you.", signed_in=True)
    if "user" not in st.session_state:
        log.info("%r opened the app, with the %s role.", name, role)
    return User(name, role)


def local_user() -> User:
    try:
        return User(getpass.getuser(), "admin")
    except (OSError, KeyError, ImportError):  # a container's user may have no name
        return User("local", "admin")


def _turn_away(reason: str, *, signed_in: bool) -> NoReturn:
    st.session_state.clear()
    with st.columns([1, 2, 1])[1].container(border=True):
        st.title("Loadline")
        st.markdown(plain(reason))
        if signed_in:
            st.button("Sign out", on_click=st.logout)
        else:
            st.button("Sign in", type="primary", on_click=st.login)
    st.stop()
