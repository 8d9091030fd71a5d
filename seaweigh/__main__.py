"""``python -m seaweigh``."""

from seaweigh.cli import main

if __name__ == "__main__":
    main(prog_name="seaweigh")
