"""This lock guards the libraries that change process-wide settings as they read or write."""

import threading

ONE_AT_A_TIME = threading.RLock()
