"""The papers' experiments on budgets of iterations. Run as `python -m papers` in benches/."""
