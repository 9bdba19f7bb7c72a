"""Runs a command as manage.py does, and prints each module that is first imported off the main thread."""

import sys
import threading


class Spy:
    def find_spec(self, name, path, target=None):
        if threading.current_thread() is not threading.main_thread():
            print(f"Imported late: {name}", flush=True)


if __name__ == "__main__":
    from nemweb.cli import main

    sys.meta_path.insert(0, Spy())
    main()
