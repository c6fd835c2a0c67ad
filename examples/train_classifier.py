"""Score a scikit-learn classifier and save a model: python train_classifier.py MODEL REST1 TASK1 REST2 TASK2 ...

Each pair of recordings is one run. The script needs the package example_lab.
"""

import sys

from example_lab.pipeline import log_band_power
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import bci

model_file, *files = sys.argv[1:]
blocks = [bci.Block(bci.read(file), ("low", "high")[number % 2], run=number // 2) for number, file in enumerate(files)]

# Any classifier of epochs will do. They come in µV, of shape (n_epochs, n_channels, n_samples).
features = FunctionTransformer(log_band_power, kw_args={"sfreq": blocks[0].recording.sfreq})
forest = make_pipeline(features, RandomForestClassifier(20, random_state=0))
for name, pipeline in (("forest", forest), ("band-power", "band-power"), ("default", "default")):
    print(f"{name}: {bci.models.evaluate(blocks, pipeline).to_json()['accuracy_1s']:.0%} of held-out seconds")
print(bci.train(blocks, pipeline=forest).verdict)

# A model that is to be saved is trained by its plug-in's name, since a stored file never names a module.
bci.train(blocks, pipeline="band-power").save(model_file)
