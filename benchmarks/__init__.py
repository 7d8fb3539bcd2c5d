"""Timings. Each prints its figures beside a baseline that was measured in the same run."""
