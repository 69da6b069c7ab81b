"""The web server around the pages: who may connect, sign-in, the HTTP API and the logs."""
