#!/usr/bin/env python
"""Runs a command in a checkout, as `nemweb` does when installed."""

from nemweb.cli import main

if __name__ == "__main__":
    main()
