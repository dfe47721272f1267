"""The papers' experiments on a short budget. Run as `python -m papers` in benches/."""
