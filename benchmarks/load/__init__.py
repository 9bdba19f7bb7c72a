"""The distributed market under load at the NEM's size: `python -m benchmarks.load`."""
