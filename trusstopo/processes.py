"""Make a worker process end when its parent does."""

import os
import signal
import threading
import time
from contextlib import suppress

import psutil

POLL_INTERVAL = 0.3  # seconds between two looks at the parent


def _watch(parent: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(POLL_INTERVAL)
    os._exit(1)


def end_with(parent: int) -> None:
    """End this process as soon as the parent is gone, however that ended."""
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def work_for(parent: int) -> None:
    """End with the parent, and leave it to answer a Ctrl-C or SIGTERM sent to the whole group."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    end_with(parent)
