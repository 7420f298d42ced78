"""A task that a fresh process can import."""

import os


def die_if_asked(asked, _progress):
    if asked:
        os._exit(1)
    return {"lived": True}
