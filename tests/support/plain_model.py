"""A trained default model, run plainly through pyRiemann and scikit-learn: a second route to the same numbers."""

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from scipy.linalg import null_space
from scipy.stats import gmean
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from bci.models import tangent
from bci.signal.bank import cosines
from bci.signal.bursts import remove_bursts
from bci.signal.covariance import shrink
from bci.signal.quality import assess


class PlainModel:
    """For two states, and windows with every channel sound. It shares the quality check and the filter bank.

    It removes the eye patterns of training, but not those that stand out in one window.
    """

    def __init__(self, model):
        self._model, classifier = model, model._fitted.classifier
        references = shrink(classifier.space.reference, tangent.REFERENCE_SHRINKAGE)
        self._bands = [_band(*band) for band in tangent.BANDS]
        eyes = classifier.eye_remover
        self._usual_power = np.array([np.diag(reference) for reference in references])
        self._bands = [
            make_pipeline(band, _without(eyes.patterns, reference))
            for band, reference in zip(self._bands, eyes.reference, strict=True)
        ]
        self._views = [
            make_union(_tangent(reference), FunctionTransformer(_pairwise)).fit(reference[None])
            for reference in references
        ]
        scale = StandardScaler().fit([classifier.mean - classifier.saturation, classifier.mean + classifier.saturation])
        logistic = LogisticRegression()
        logistic.classes_ = np.array(model.classes)
        logistic.coef_, logistic.intercept_ = np.diff(classifier.weights).T, np.diff(classifier.bias)
        self._decide = make_pipeline(scale, FunctionTransformer(np.tanh), logistic)

    def engagement(self, window):
        assert assess(window, self._model.sfreq, self._model.channels).usable
        amplitudes = remove_bursts(cosines(window[None], self._model.sfreq))
        covariances = np.concatenate([band.transform(amplitudes) for band in self._bands])
        gains = gmean([np.diag(each) for each in covariances] / self._usual_power) ** (tangent.GAIN_REMOVAL / 2)
        covariances /= np.outer(gains, gains)
        bands = [view.transform(each[None]) for each, view in zip(covariances, self._views, strict=True)]
        features = np.reshape(bands, (len(bands), 2, -1)).swapaxes(0, 1).reshape(1, -1)
        return self._decide.predict_proba(features)[0, self._model.classes.index("high")]


def _band(low, high):
    count = 2 * (high - low)
    cut = FunctionTransformer(lambda amplitudes: amplitudes[..., 2 * low : 2 * high] * np.sqrt(count))
    return make_pipeline(cut, Covariances("scm", assume_centered=True))


def _without(patterns, reference):
    """Gaussian conditioning: in a basis that starts with the patterns, their sources are predicted from the others."""
    count, basis = patterns.shape[1], np.hstack([patterns, null_space(patterns.T)])
    reference = shrink(reference, 0.02) + 1e-6 * np.diag(reference).mean() * np.eye(len(basis))
    turned = basis.T @ reference @ basis
    slopes = turned[:count, count:] @ np.linalg.inv(turned[count:, count:])
    unexplained = turned[:count, :count] - slopes @ turned[count:, :count]
    keep = (basis[:, count:] + patterns @ slopes) @ basis[:, count:].T
    return FunctionTransformer(lambda each: keep @ each @ keep.T + patterns @ unexplained @ patterns.T)


def _tangent(reference):
    amount = tangent.WINDOW_SHRINKAGE
    return make_pipeline(FunctionTransformer(lambda each: (1 - amount) * each + amount * reference), TangentSpace())


def _pairwise(covariances):
    rows, columns = np.triu_indices(covariances.shape[-1])
    difference = covariances[:, rows, rows] + covariances[:, columns, columns] - 2 * covariances[:, rows, columns]
    return np.log(np.where(rows == columns, covariances[:, rows, rows], difference))
