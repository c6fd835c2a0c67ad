"""A bundle starts here: as Barnstorm, or as one of the processes that joblib starts for `--jobs`.

joblib takes the bundle for a Python interpreter, and starts it again with an interpreter's arguments.
"""

import os
import re
import runpy
import sys

_POSIX_WORKER = "joblib.externals.loky.backend.popen_loky_posix"
_TRACKER = re.compile(r"from (joblib\.externals\.loky\.backend|multiprocessing)\.resource_tracker import main\b")


def run_worker(arguments: list[str]) -> bool:
    """Do the work of a worker or of a resource tracker, or return False if the arguments ask for neither."""
    match arguments:
        case ["--multiprocessing-fork", pipe]:
            from joblib.externals.loky.backend.popen_loky_win32 import main

            main(int(pipe), os.getppid())  # The pipe's handle is the parent's, whom joblib does not name.
        case ["-m", module, *rest] if module == _POSIX_WORKER:
            sys.argv[1:] = rest
            runpy.run_module(module, run_name="__main__")
        case [*_, "-c", code] | [*_, "-c", code, "--multiprocessing-fork"] if _TRACKER.match(code):
            exec(code, {})
        case _:
            return False
    return True


if __name__ == "__main__":
    if run_worker(sys.argv[1:]):
        sys.exit()  # Otherwise PyInstaller flushes the streams that a resource tracker has closed.
    from game.cli import main

    main()
