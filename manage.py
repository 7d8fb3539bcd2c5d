#!/usr/bin/env python
"""The `ubudget` command, run from a checkout."""

from ubudget.cli import main

if __name__ == "__main__":
    main()
