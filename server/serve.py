"""Starts the web server with the settings that an office needs in place of Streamlit's defaults."""

import uvicorn
from streamlit.web.bootstrap import load_config_options

from sheets.limits import MAX_FILE_BYTES, MEGABYTE

STREAMLIT = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "global.developmentMode": False,
    "runner.magicEnabled": False,
    "server.enableAgentApi": False,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": MAX_FILE_BYTES // MEGABYTE,
    "theme.baseRadius": "0.4rem",
    "theme.baseFontSize": 15,
    "theme.headingFontSizes": ["1.9rem", "1.45rem", "1.2rem", "1.05rem"],
    "theme.metricValueFontSize": "1.7rem",
    "theme.light.primaryColor": "#1b66ae",
    "theme.light.secondaryBackgroundColor": "#f1f4f8",
    "theme.dark.primaryColor": "#2f7fd0",
    "theme.dark.backgroundColor": "#11161d",
    "theme.dark.secondaryBackgroundColor": "#1d2530",
}


def serve(address: str, port: int) -> None:
    load_config_options(STREAMLIT | {"server.address": address, "server.port": port})
    uvicorn.run("app:app", host=address, port=port, access_log=False, log_level="warning")
