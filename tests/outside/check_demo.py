"""Has other people's programs use the demo, and judge what it gives them.

Usage: check_demo.py ALMONER NODE_FOLDER [SCREENSHOT_FOLDER]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import browser
import files
import sftp
import sql
from demo import serving


def main(binary: str, node_folder: str, screenshots: str | None = None) -> None:
    node = Path(node_folder)
    with tempfile.TemporaryDirectory() as folder, serving(binary, Path(folder)) as demo:
        files.check(demo)
        for script in ["audit_transport.mjs", "subscribe.mjs"]:
            settings = {**os.environ, "TOKEN": demo.token}
            subprocess.run(["node", node / script, demo.url], check=True, env=settings)
        sql.check(demo)
        sftp.check(demo)
        browser.check(demo, node, Path(screenshots or folder))


if __name__ == "__main__":
    main(*sys.argv[1:])
