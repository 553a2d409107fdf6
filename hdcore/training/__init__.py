"""Training, distilling and calibrating models, and experiments on their features."""
