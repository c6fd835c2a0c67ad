"""The pipeline `band-power` is a logistic regression on the power of three rhythms."""

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

BANDS = ((4, 8), (8, 13), (13, 30))
"""These are theta, alpha and beta, in Hz."""


def log_band_power(epochs: np.ndarray, sfreq: float) -> np.ndarray:
    """Turn epochs in µV, of shape (n_epochs, n_channels, n_samples), into (n_epochs, 3 × n_channels) features."""
    centred = epochs - epochs.mean(axis=-1, keepdims=True)
    power = np.abs(np.fft.rfft(centred * np.hanning(epochs.shape[-1]))) ** 2
    hertz = np.fft.rfftfreq(epochs.shape[-1], 1 / sfreq)
    return np.log(np.hstack([power[..., (hertz >= low) & (hertz < high)].mean(axis=-1) for low, high in BANDS]) + 1e-9)


def band_power_classifier(sfreq: float) -> Pipeline:
    """Return an unfitted classifier. Its function is defined at module level, so that a model can be saved."""
    features = FunctionTransformer(log_band_power, kw_args={"sfreq": sfreq})
    return make_pipeline(features, StandardScaler(), LogisticRegression(C=0.1))
