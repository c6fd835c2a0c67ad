"""This package reads recordings (`reading`), calibration sheets (`sheets`) and manifests (`manifest`)."""
