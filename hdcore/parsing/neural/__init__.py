"""The default model: one small network, trained with PyTorch and run by the core."""
