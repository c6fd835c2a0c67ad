"""This package turns samples into numbers: windows, quality, filters, spectra, features and ICA.

Arrays end in (n_channels, n_samples) and are in µV, unless a function says otherwise.
"""
