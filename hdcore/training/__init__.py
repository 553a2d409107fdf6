"""This package trains, distils and calibrates models, and runs experiments on feature sets."""
