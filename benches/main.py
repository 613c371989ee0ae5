"""Runs fzs beside its peers, and prints Markdown tables."""

import argparse
import os
import tempfile
from pathlib import Path

import accuracy
import formats
import lakes
import module
import scaling
import speed
from measure import python_peer


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument(
        "only", nargs="?", default="", help="only the tables or rows whose name holds this"
    )
    parser.add_argument(
        "--soundings", type=Path, help="a file of x y z rows, in place of simulated survey lines"
    )
    arguments = parser.parse_args()
    given = arguments.soundings and arguments.soundings.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        if given:
            Path("soundings.xyz").symlink_to(given)
        else:
            python_peer("write_soundings", 83_000)
        for table in [speed, module, scaling, formats, accuracy, lakes]:
            table.report("" if arguments.only == table.__name__ else arguments.only)


if __name__ == "__main__":
    main()
