"""This module holds the four studies' classifiers and their grids. Importing it loads scikit-learn."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import AdaBoostClassifier, RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.metaestimators import available_if

from bci.errors import BciError
from bci.models import sklearn_support
from bci.models.pipelines import Pipeline
from bci.models.selection import Mrmr, ReliefElbow
from bci.models.spatial import FilterBankCsp
from bci.recording import Array

_COSTS = [0.1, 1, 10, 100]
_SVM_GRID = [{"kernel": ["rbf"], "C": _COSTS, "gamma": ["scale", "auto"]}, {"kernel": ["linear"], "C": _COSTS}]
_FOREST_GRID = {
    "n_estimators": [100, 200, 300],
    "max_depth": [None, 10, 20, 30],
    "min_samples_split": [2, 5, 10],
    "min_samples_leaf": [1, 2, 4],
    "bootstrap": [True, False],
}
_FOREST_POINTS = [{}, {"bootstrap": [False]}, {"max_depth": [10], "min_samples_split": [10], "min_samples_leaf": [4]}]
_SVM_STEPS = 100_000  # a linear SVM with C = 100 on classes that overlap would otherwise run for minutes


class Tuned(ClassifierMixin, BaseEstimator):
    """This estimator searches a grid inside the training data, with fewer folds when a state has few rows.

    The folds are runs of successive rows, so that neighbouring windows are not on both sides of a split.
    """

    def __init__(self, estimator: Any, grid: Any, folds: int) -> None:
        self.estimator, self.grid, self.folds = estimator, grid, folds

    def fit(self, X: Array, y: np.ndarray) -> "Tuned":
        self.classes_, counts = np.unique(y, return_counts=True)
        self.best_params_ = {}
        if (folds := min(self.folds, counts.min())) > 1:
            search = GridSearchCV(self.estimator, self._grid(counts.sum() // 2), cv=StratifiedKFold(folds), refit=False)
            self.best_params_ = search.fit(X, y).best_params_
        self.best_ = clone(self.estimator).set_params(**self.best_params_).fit(X, y)
        return self

    def predict(self, X: Array) -> np.ndarray:
        return np.asarray(self.best_.predict(X))

    @available_if(lambda self: hasattr(self.estimator, "predict_proba") and not isinstance(self.estimator, SVC))
    def predict_proba(self, X: Array) -> Array:
        return np.asarray(self.best_.predict_proba(X))

    @available_if(lambda self: hasattr(self.estimator, "decision_function"))
    def decision_function(self, X: Array) -> Array:
        return np.asarray(self.best_.decision_function(X))

    def _grid(self, n_rows: int) -> Any:
        if "n_neighbors" not in self.grid:
            return self.grid
        return {"n_neighbors": [count for count in self.grid["n_neighbors"] if count <= n_rows] or [1]}


def _svm(**settings: Any) -> SVC:
    return SVC(max_iter=_SVM_STEPS, **settings)


def _forest() -> RandomForestClassifier:
    return RandomForestClassifier(random_state=0)


def _nearest() -> KNeighborsClassifier:
    return KNeighborsClassifier(1, algorithm="brute")


def _boosted() -> AdaBoostClassifier:
    tree = DecisionTreeClassifier(max_leaf_nodes=21)  # 20 splits
    return AdaBoostClassifier(tree, n_estimators=30, learning_rate=0.1, random_state=0)


LEARNERS: Mapping[str, Callable[[], list[Any]]] = {
    "ahmed-svm": lambda: [Tuned(_svm(), _SVM_GRID, 3)],
    "ahmed-svm-10": lambda: [Tuned(_svm(), _SVM_GRID, 10)],
    "ahmed-forest": lambda: [Tuned(_forest(), _FOREST_POINTS, 3)],
    "ahmed-forest-10": lambda: [Tuned(_forest(), _FOREST_POINTS, 10)],
    "ahmed-forest-full": lambda: [Tuned(_forest(), _FOREST_GRID, 3)],
    "amprimo-svm": lambda: [ReliefElbow(), _svm(kernel="linear", C=1)],
    "amprimo-knn": lambda: [ReliefElbow(), _nearest()],
    "amprimo-lda": lambda: [ReliefElbow(), LinearDiscriminantAnalysis()],
    "amprimo-adaboost": lambda: [ReliefElbow(), _boosted()],
    "shrunken-lda": lambda: [LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")],
    "lda": lambda: [LinearDiscriminantAnalysis()],
    # The thesis names its folds but not its grids; these are ours.
    "mallapragada-svm": lambda: [Tuned(_svm(), {"C": [0.25, 1, 4]}, 10)],
    "mallapragada-forest": lambda: [Tuned(_forest().set_params(n_estimators=50), {"max_features": ["sqrt", 0.5]}, 10)],
    "mallapragada-logistic": lambda: [Tuned(LogisticRegression(max_iter=200), {"C": [0.1, 1, 10]}, 10)],
    "mallapragada-knn": lambda: [Tuned(_nearest(), {"n_neighbors": [5, 7, 9]}, 10)],
}
"""Each function returns the steps that follow standard scaling."""


def learner(pipeline: Pipeline) -> Any:
    """Return the unfitted steps from a table of features to a class. A missing feature takes the training mean."""
    ranking = [Mrmr(pipeline.top)] if pipeline.top else []
    steps = LEARNERS[str(pipeline.learner)]()
    return make_pipeline(SimpleImputer(keep_empty_features=True), StandardScaler(), *ranking, *steps)


@dataclass(frozen=True, eq=False)
class PublishedClassifier:
    """This is a published pipeline's fitted scikit-learn steps, after its spatial filters if it has any."""

    spatial: FilterBankCsp | None
    steps: Any

    @classmethod
    def fit(cls, pipeline: Pipeline, features: Array, labels: np.ndarray, extra: Array) -> "PublishedClassifier":
        spatial = FilterBankCsp().fit(features, labels) if pipeline.covariances else None
        classifier = cls(spatial, learner(pipeline))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the limits on steps are deliberate
            try:
                classifier.steps.fit(classifier._table(features, extra), labels)
            except ValueError as error:
                raise BciError(
                    f"{pipeline.name} cannot learn from {len(labels)} rows ({error}). "
                    "Give it more recordings, or use the default pipeline."
                ) from error
        return classifier

    def probabilities(self, features: Array, extra: Array) -> Array:
        """Return a row per window. An SVM's scores are squashed, since Platt's scaling could contradict them."""
        table = self._table(features, extra)
        if hasattr(self.steps, "predict_proba") and not isinstance(self.steps[-1], SVC):
            return np.asarray(self.steps.predict_proba(table))
        return sklearn_support.squashed_scores(self.steps, table)

    def works_without(self, absent: np.ndarray) -> bool:
        """Return False, because nothing says how much each channel matters to these models."""
        return False

    def to_arrays(self) -> dict[str, np.ndarray]:
        return {"skops": sklearn_support.to_bytes([self.spatial, self.steps])}

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> "PublishedClassifier":
        return cls(*sklearn_support.from_bytes(arrays["skops"]))

    def _table(self, features: Array, extra: Array) -> Array:
        table = self.spatial.transform(features) if self.spatial else features.reshape(len(features), -1)
        return np.hstack([table, extra])
