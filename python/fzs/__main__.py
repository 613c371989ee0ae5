"""The `fzs` command."""

import signal
import sys

from ._native import run_command


def main() -> None:
    # The command handles Ctrl-C itself, and dies by it as a shell expects.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        sys.exit(run_command(["fzs", *sys.argv[1:]]))
    except MemoryError as error:
        sys.exit(f"  error: {error}")


if __name__ == "__main__":
    main()
