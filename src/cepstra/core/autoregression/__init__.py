"""Autoregressions X_t = Σ φ_k X_{t-k} + e_t, for a batch of series at once.

A model has three forms, with one sign convention throughout:

- `coefficients` are φ₁, …, φₚ.
- `taps` are the whitening filter 1, -φ₁, …, -φₚ.
- `partials` are the partial autocorrelations. The first m give the model of order m.
"""
